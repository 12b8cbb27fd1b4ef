using System.Net;
using System.Net.Sockets;

namespace Infra.TestSupport;

/// <summary>Finds a place for a test's server.</summary>
public static class Loopback
{
    /// <summary>Starts a server, and gives its address. Another test may take a free port first.</summary>
    public static (HttpListener Server, string Endpoint) Listen()
    {
        for (int attempt = 0; ; attempt++)
        {
            string endpoint = $"http://127.0.0.1:{FreePort()}";
            var server = new HttpListener { Prefixes = { $"{endpoint}/" } };
            try
            {
                server.Start();
                return (server, endpoint);
            }
            catch (HttpListenerException) when (attempt < 5)
            {
                server.Close();
            }
        }
    }

    public static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }
}
