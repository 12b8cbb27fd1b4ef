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
    public static RuleSource ForRest(RuleSource entry, FileMapping mapping)
    {
        foreach (
            var column in mapping.Columns.Values.Where(column =>
                !mapping.Doubts.ContainsKey(column.Label)
                && !entry.Columns.Keys.Any(key => ColumnMap.Same(key, column.Label))
            )
        )
        {
            // A row that is added later with another status, or for another place, must not be deployed unseen.
            bool picksRows =
                !column.IsVariable
                && column.Values.Count > 0
                && (
                    Vocabulary.AsksForTick(column.Label)
                    || (Vocabulary.NamesStatus(column.Label) && column.Values.TrueForAll(Vocabulary.IsWanted))
                    || (Vocabulary.NamesPlace(column.Label) && column.Values.Count == 1)
                );
            if (column.Field == Field.Unknown)
            {
                entry = picksRows
                    ? entry.WithWhere(column.Label, column.HasBlanks ? [.. column.Values, ""] : column.Values)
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
            entry = entry.WithSet(field.Name(), values.First());
        }

        return entry;
    }

    /// <summary>Whether a cell can be read as a field with no entry under <c>values</c>.</summary>
    public static bool Understands(Field field, string text) =>
        text.Contains('$')
        || field switch
        {
            Field.Type or Field.Direction => Words.FindDirection(text) is not null,
            Field.Protocol => new DiagnosticBag().Try(null, () => ProtocolCell.Split(text)) is not null,
            Field.Group => Key.IsValid(text.ToLowerInvariant()) || AwsId.Is("sg", text),
            _ => true,
        };
}
