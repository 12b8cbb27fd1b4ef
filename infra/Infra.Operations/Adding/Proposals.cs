using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Mapping;
using Infra.Core.Spec;

namespace Infra.Operations.Adding;

/// <summary>
/// Guesses what an entry should say. No guess takes effect before the user has seen and confirmed it.
/// </summary>
internal static class Proposals
{
    /// <summary>
    /// What makes the entry strict and gives the same rules: a name for all that is not in doubt, and each guess.
    /// </summary>
    /// <param name="entry">The answers so far.</param>
    /// <param name="mapping">How they have the file read.</param>
    /// <param name="isTaken">Whether a group has rules from another file.</param>
    public static RuleSource ForRest(RuleSource entry, FileMapping mapping, Predicate<string> isTaken)
    {
        foreach (
            var column in mapping.Columns.Values.Where(column =>
                !mapping.Doubts.ContainsKey(column.Label)
                && !entry.Columns.Keys.Any(key => ColumnMap.Same(key, column.Label))
            )
        )
        {
            // A row that is added later with another status, or for another place, must not be deployed unseen.
            if (column.Field == Field.Unknown)
            {
                entry = RowDoubts.PicksRows(column)
                    ? entry.WithWhere(column.Label, column.Values)
                    : entry.WithColumn(column.Label, column.Holds ?? "ignore");
            }
        }

        foreach (
            var column in mapping.Columns.Values.Where(column =>
                column.Field == Field.Group && !mapping.Columns.Values.Any(other => other.Field == Field.GroupId)
            )
        )
        {
            if (
                !column.Values.TrueForAll(text => Understands(Field.Group, text))
                && !entry.Values.ContainsKey(column.Label)
                && column.Values.DistinctBy(Key.From).Count() == column.Values.Count
            )
            {
                column.Values.ForEach(text =>
                    entry = entry.WithValue(column.Label, text, Understands(Field.Group, text) ? text : Key.From(text))
                );
            }
        }

        foreach (
            var (field, values) in mapping.Guesses.Where(guess => guess.Value.Count == 1 && mapping.Doubts.Count == 0)
        )
        {
            string value = field == Field.Group ? GroupOf(entry, values.First(), mapping, isTaken) : values.First();
            entry = entry.WithSet(field.Name(), value);
        }

        return entry;
    }

    // A name that the file declares comes first. Its folder tells it from another file of the same name.
    private static string GroupOf(RuleSource entry, string fileName, FileMapping mapping, Predicate<string> isTaken)
    {
        static bool IsName(MappedColumn column) =>
            column is { IsVariable: true, Holds: null, Field: Field.Unknown }
            && Shapes.OwnerIn(column.Label) is "name" or "var-name"
            && !column.Values[0].Contains(' ');
        string folder = Path.GetFileName(Path.GetDirectoryName(entry.Path)) ?? "";
        bool needsFolder = fileName == "terraform" || isTaken(Key.From(fileName));
        return Key.From(
            mapping.Columns.Values.FirstOrDefault(IsName)?.Values[0]
                ?? (needsFolder && folder is not ("" or "..") ? folder : fileName)
        );
    }

    /// <summary>Whether a cell can be read as a field with no entry under <c>values</c>.</summary>
    public static bool Understands(Field field, string text) =>
        text.Contains('$')
        || field switch
        {
            Field.Type or Field.Direction => Words.FindDirection(text) is not null || Words.IsBothDirections(text),
            Field.Protocol => new DiagnosticBag().Try(null, () => ProtocolCell.Split(text)) is not null,
            Field.Group => Array.TrueForAll(Words.SplitGroups(text.ToLowerInvariant()), Key.IsValid)
                || AwsId.Is("sg", text),
            _ => true,
        };
}
