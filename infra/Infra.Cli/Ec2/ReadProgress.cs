namespace Infra.Cli.Ec2;

/// <summary>Tells on standard error how far a read is, once it has taken more than two seconds.</summary>
internal sealed class ReadProgress : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly Timer timer;
    private int count;

    public ReadProgress(string what) =>
        timer = new Timer(
            _ => Console.Error.WriteLine($"Reading {what} from EC2: {count} so far"),
            null,
            Interval,
            Interval
        );

    public T Count<T>(T item)
    {
        Interlocked.Increment(ref count);
        return item;
    }

    public void Dispose() => timer.Dispose();
}
