namespace Infra.Core.Spec;

/// <summary>Where the settings stand, for messages about values that have no place of their own.</summary>
/// <param name="File">The stack file, for problems that belong to no one line. A spec built in code has none.</param>
/// <param name="ByPath">The place of a setting, or of one item of it: <c>tags</c>, <c>variables/office</c>.</param>
internal sealed record SettingPlaces(Location? File, IReadOnlyDictionary<string, Location> ByPath)
{
    public Location? Of(string setting, string? item = null) =>
        ByPath.GetValueOrDefault($"{setting}/{item}") ?? ByPath.GetValueOrDefault(setting) ?? File;
}
