namespace Infra.Core.Spec;

/// <summary>What reading a stack's settings found, beyond their values.</summary>
internal sealed class SpecOrigin
{
    public DiagnosticBag Problems { get; } = new();

    /// <summary>The stack file, for problems that belong to no one line.</summary>
    public Location? File { get; set; }

    /// <summary>What stands before the colon in the keys of our settings.</summary>
    public string Namespace { get; set; } = "";

    /// <summary>Where a setting, or one item of it, stands: <c>tags</c>, <c>variables/office</c>.</summary>
    public Dictionary<string, Location> Places { get; } = [];

    /// <summary>Whether values may come from somewhere that we cannot read, such as an ESC environment.</summary>
    public bool HasHiddenValues { get; set; }

    /// <summary>The Pulumi project's name, which is in every URN.</summary>
    public string Project { get; set; } = "security-groups";

    /// <summary>Whether a setting was left out because we cannot see its value.</summary>
    public bool IsIncomplete { get; set; }

    /// <summary>Reads one setting. A refusal is reported; a secret that we cannot see is a warning.</summary>
    public void Attempt(Location? location, Action read)
    {
        try
        {
            read();
        }
        catch (InputException problem) when (problem.Code == Codes.Unseen)
        {
            IsIncomplete = true;
            Problems.Warn(problem.Code, problem.Location ?? location, problem.Message);
        }
        catch (InputException problem)
        {
            Problems.Error(problem, location);
        }
    }

    public Location? Place(string setting, string? item = null) =>
        Places.GetValueOrDefault($"{setting}/{item}") ?? Places.GetValueOrDefault(setting) ?? File;
}
