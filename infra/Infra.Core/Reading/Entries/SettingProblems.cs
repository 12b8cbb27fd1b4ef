namespace Infra.Core.Reading.Entries;

/// <summary>The problems of a stack's settings, where a bad value does not hide the next one.</summary>
internal sealed class SettingProblems : DiagnosticBag
{
    public bool SkippedSecret { get; private set; }

    /// <summary>Reads one setting. A refusal is reported; a secret that we cannot see is a warning.</summary>
    public void Attempt(Location? location, Action read)
    {
        try
        {
            read();
        }
        catch (InputException problem) when (problem.Code == Codes.HiddenValue)
        {
            SkippedSecret = true;
            Warn(problem.Code, problem.Location ?? location, problem.Message);
        }
        catch (InputException problem)
        {
            Error(problem, location);
        }
    }
}
