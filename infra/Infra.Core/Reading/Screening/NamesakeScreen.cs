using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Screening;

/// <summary>Stops files in different folders from falling into one group only because their names are equal.</summary>
internal sealed class NamesakeScreen(StackSpec spec)
{
    private readonly Dictionary<string, string> paths = [];

    /// <summary>Whether a row has its group from its file's name, by a guess.</summary>
    public static bool Applies(FileReading file, Row row) =>
        file is { IsSettings: false, Source.Strict: false, Entry.SetGroup: null }
        && file.Name.Equals(row.Context.Group, StringComparison.OrdinalIgnoreCase);

    /// <summary>Notes that a file gives rows to the group that is named like it.</summary>
    public void Check(FileReading file, Location place)
    {
        string group = file.Name.ToLowerInvariant();
        if (paths.TryAdd(group, file.Path) || spec.Groups.Any(declared => declared.Key == group))
        {
            return;
        }

        string first = Path.GetDirectoryName(paths[group]) ?? "",
            second = Path.GetDirectoryName(file.Path) ?? "";

        // One folder may hold what all stacks share, and another what this one adds.
        bool IsShared(string folder, string other) =>
            Vocabulary.IsEverywhere(Path.GetFileName(folder))
            || (folder == "" || other.StartsWith(folder + Path.DirectorySeparatorChar, StringComparison.Ordinal))
                && Path.GetFileName(other).Equals(spec.Stack, StringComparison.OrdinalIgnoreCase);
        if (first != second && !IsShared(first, second) && !IsShared(second, first))
        {
            file.Diagnostics.Error(
                Codes.AllowsMore,
                place,
                $"this file and {paths[group]} would be one group, '{group}', only because their names are equal: if "
                    + $"that is meant, list '{group}' under 'groups'. If not, {file.Ask}"
            );
        }
    }
}
