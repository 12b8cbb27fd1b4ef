using System.Diagnostics;
using System.Net.Sockets;

namespace Infra.TestSupport;

/// <summary>A <c>moto_server</c> on a free loopback port.</summary>
public sealed class Moto : IDisposable
{
    private readonly Process server;

    public Moto()
    {
        int port = Loopback.FreePort();
        Endpoint = $"http://127.0.0.1:{port}";
        server = new Shell(Path.GetTempPath()).Start("moto_server", "-H", "127.0.0.1", "-p", $"{port}");
        server.BeginOutputReadLine();
        server.BeginErrorReadLine();
        for (var clock = Stopwatch.StartNew(); !Listens(port); Thread.Sleep(200))
        {
            if (server.HasExited || clock.Elapsed > TimeSpan.FromMinutes(2))
            {
                Dispose();
                throw new InvalidOperationException("moto_server did not start: run it by hand to see why.");
            }
        }
    }

    public string Endpoint { get; }

    public void Dispose()
    {
        server.Kill(entireProcessTree: true);
        server.Dispose();
    }

    private static bool Listens(int port)
    {
        try
        {
            using var client = new TcpClient("127.0.0.1", port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
