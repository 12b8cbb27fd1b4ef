using System.Diagnostics;
using System.Runtime.InteropServices;
using Infra.Stacks.Writing;

namespace Infra.Stacks.Programs;

/// <summary>
/// Passes a request to stop on to a running program, which needs time to save its state and release its lock. Ctrl-C
/// reaches the program by itself, and <c>docker stop</c> does not. Nothing tells the two apart but the program's own
/// word, and a second signal would end it at once. So it gets one only while it has not said that it is stopping.
/// </summary>
internal sealed class InterruptRelay : IDisposable
{
    private const int Interrupt = 2;
    private static readonly TimeSpan Again = TimeSpan.FromSeconds(2);

    private readonly HeldInterrupts interrupts;
    private readonly Timer timer;
    private readonly Lock gate = new();
    private Process? program;

    public InterruptRelay()
    {
        timer = new Timer(_ => Send());
        interrupts = new HeldInterrupts(signal =>
            timer.Change(TimeSpan.FromMilliseconds(signal == PosixSignal.SIGINT ? 1000 : 100), Again)
        );
    }

    public bool WasInterrupted => interrupts.WasInterrupted;

    public void PassTo(Process? process)
    {
        lock (gate)
        {
            program = process;
        }
    }

    /// <summary>Listens for what Pulumi and Terraform say on their first signal.</summary>
    public void Hear(string line)
    {
        if (
            line.Contains("received; cancelling", StringComparison.Ordinal)
            || line.Contains("Interrupt received", StringComparison.Ordinal)
        )
        {
            PassTo(null);
        }
    }

    public void Dispose()
    {
        interrupts.Dispose();
        timer.Dispose();
    }

    private void Send()
    {
        lock (gate)
        {
            // On Windows, every process of the console gets the event.
            if (program is { HasExited: false } && !OperatingSystem.IsWindows())
            {
                _ = Kill(program.Id, Interrupt);
            }
        }
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int process, int signal);
}
