namespace Infra.Stacks.Programs;

/// <summary>How a run of another program ended.</summary>
/// <param name="ExitCode">Its exit code.</param>
/// <param name="Output">The document that it printed, if one was asked for.</param>
/// <param name="Log">All other lines.</param>
/// <param name="WasInterrupted">Whether the user asked to stop meanwhile.</param>
internal sealed record ProgramRun(int ExitCode, byte[] Output, List<string> Log, bool WasInterrupted)
{
    public bool Succeeded => ExitCode == 0 && !WasInterrupted;

    public bool Said(string text) => Log.Exists(line => line.Contains(text, StringComparison.OrdinalIgnoreCase));
}
