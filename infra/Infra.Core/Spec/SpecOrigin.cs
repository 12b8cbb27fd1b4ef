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

    /// <summary>The values of secret variables, where Pulumi has decrypted them.</summary>
    public Dictionary<string, string> Secrets { get; } = [];

    /// <summary>The encrypted form of the other secret variables. It shows that a value was set again.</summary>
    public Dictionary<string, string> Ciphertexts { get; } = [];

    /// <summary>Whether a setting was left out because we cannot see its value.</summary>
    public bool IsIncomplete { get; set; }

    /// <summary>The provider's <c>aws:region</c>.</summary>
    public string? Region { get; set; }

    /// <summary>The provider's <c>aws:defaultTags</c>, which live resources carry beside their own.</summary>
    public IReadOnlyDictionary<string, string> ProviderTags { get; set; } = TagSet.Empty;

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
