namespace Infra.Stacks.Programs;

/// <summary>Tells on standard error how far a read is, once it has taken more than two seconds.</summary>
internal sealed class Progress(TextWriter log, Func<string> line) : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);
    private readonly Timer timer = new(_ => log.WriteLine(line()), null, Interval, Interval);

    public void Dispose() => timer.Dispose();
}
