using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Sockets;

namespace Infra.TestSupport;

/// <summary>
/// An empty <c>moto_server</c> on a loopback port, for one test. A server takes seconds to start, so it is reset
/// afterwards, and serves a later test.
/// </summary>
public sealed class Moto : IDisposable
{
    private static readonly ConcurrentBag<string> Idle = [];

    public string Endpoint { get; } = Idle.TryTake(out string? endpoint) ? endpoint : Start();

    public void Dispose()
    {
        using var client = new HttpClient(new HttpClientHandler { UseProxy = false });
        using var reset = new HttpRequestMessage(HttpMethod.Post, $"{Endpoint}/moto-api/reset");
        client.Send(reset).EnsureSuccessStatusCode();
        Idle.Add(Endpoint);
    }

    private static string Start()
    {
        int port = Loopback.FreePort();
        var server = new Shell(Path.GetTempPath()).Start("moto_server", "-H", "127.0.0.1", "-p", $"{port}");
        AppDomain.CurrentDomain.ProcessExit += (_, _) => server.Kill();
        server.BeginOutputReadLine();
        server.BeginErrorReadLine();
        for (var clock = Stopwatch.StartNew(); !Listens(port); Thread.Sleep(200))
        {
            if (server.HasExited || clock.Elapsed > TimeSpan.FromMinutes(2))
            {
                throw new InvalidOperationException("moto_server did not start: run it by hand to see why.");
            }
        }

        return $"http://127.0.0.1:{port}";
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
