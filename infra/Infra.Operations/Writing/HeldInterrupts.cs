using System.Runtime.InteropServices;

namespace Infra.Operations.Writing;

/// <summary>Keeps Ctrl-C and a request to stop from ending the process, for as long as it lives.</summary>
internal sealed class HeldInterrupts : IDisposable
{
    private readonly PosixSignalRegistration[] registrations;
    private volatile bool wasInterrupted;

    public HeldInterrupts() =>
        registrations = [
            .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP }.Select(signal =>
                PosixSignalRegistration.Create(signal, context => context.Cancel = wasInterrupted = true)
            ),
        ];

    public bool WasInterrupted => wasInterrupted;

    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());
}
