using System.Runtime.InteropServices;

namespace Infra.Stacks.Writing;

/// <summary>Keeps Ctrl-C and a request to stop from ending the process, for as long as it lives.</summary>
internal sealed class HeldInterrupts : IDisposable
{
    private readonly PosixSignalRegistration[] registrations;
    private volatile bool wasInterrupted;

    /// <param name="heard">Is told of each signal.</param>
    public HeldInterrupts(Action<PosixSignal>? heard = null) =>
        registrations = [
            .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP }.Select(signal =>
                PosixSignalRegistration.Create(signal, context =>
                {
                    context.Cancel = true;
                    wasInterrupted = true;
                    heard?.Invoke(signal);
                })
            ),
        ];

    public bool WasInterrupted => wasInterrupted;

    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());
}
