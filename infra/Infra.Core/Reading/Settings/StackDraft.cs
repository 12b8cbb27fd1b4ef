using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>A stack while its settings are read. Only the readers in this folder and the loader see it.</summary>
internal sealed class StackDraft(string fullName, ProjectFiles files)
{
    /// <summary>The public settings.</summary>
    public StackSpec Spec { get; } = new(fullName[(fullName.LastIndexOf('/') + 1)..], files);

    /// <summary>The other settings so far, but for those that the members below gather.</summary>
    public LoadedSettings Loaded { get; set; } = new(fullName);

    public Location? File { get; set; }

    public Dictionary<string, Location> Places { get; } = [];

    public Dictionary<string, Setting> Profiles { get; } = [];

    public List<Row> Rows { get; } = [];

    public List<Lookup> Lookups { get; } = [];

    public Dictionary<string, string> SecretValues { get; } = [];

    public Dictionary<string, string> Ciphertexts { get; } = [];

    public Location? PlaceOf(string setting, string? item = null) => new SettingPlaces(File, Places).Of(setting, item);

    public StackSpec Finish(IReadOnlyList<Diagnostic> problems) =>
        Spec.With(
            Loaded with
            {
                Places = new(File, Places),
                Profiles = Profiles,
                Rows = Rows,
                Lookups = Lookups,
                Secrets = new(SecretValues, Ciphertexts),
                Problems = problems,
            }
        );
}
