namespace Infra.Core.Spec;

/// <summary>Where the settings stand, for messages about values that have no place of their own.</summary>
internal sealed class SettingPlaces
{
    private readonly Dictionary<string, Location> places = [];

    /// <summary>
    /// The stack file, for problems that belong to no one line. Null for a spec that is built in code.
    /// </summary>
    public Location? File { get; set; }

    /// <summary>The place of a setting, or of one item of it: <c>tags</c>, <c>variables/office</c>.</summary>
    public Location this[string path]
    {
        get => places[path];
        set => places[path] = value;
    }

    public Location? Of(string setting, string? item = null) =>
        places.GetValueOrDefault($"{setting}/{item}") ?? places.GetValueOrDefault(setting) ?? File;
}
