using System.Net;
using System.Net.Sockets;

namespace Infra.TestSupport;

/// <summary>Finds a place for a test's server.</summary>
public static class Loopback
{
    public static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }
}
