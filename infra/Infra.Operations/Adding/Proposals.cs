using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Mapping;
using Infra.Core.Reading.Screening;
using Infra.Core.Spec;

namespace Infra.Operations.Adding;

/// <summary>
/// Guesses what an entry should say. No guess takes effect before the user has seen and confirmed it.
/// </summary>
internal static class Proposals
{
    /// <summary>A column for each field that has none, where just one has the shape for it.</summary>
    public static RuleSource ForFields(RuleSource entry, FileMapping mapping)
    {
        var unread = mapping
            .Columns.Values.Where(column => column is { Field: Field.Unknown, IsVariable: false, Values.Count: > 0 })
            .ToList();
        bool Lacks(Field field) =>
            !mapping
                .Columns.Values.Select(column => column.Field)
                .Concat(entry.Set.Keys.Select(Fields.Find))
                .Any(other => Fields.Overlap(other, field) || (field, other) is (Field.Group, Field.GroupId));
        MappedColumn? Take(Field field, Predicate<string> fits, Predicate<MappedColumn>? also = null)
        {
            if (
                unread.FindAll(column => column.Values.TrueForAll(fits) && also?.Invoke(column) != false)
                is not [var only]
            )
            {
                return null;
            }

            unread.Remove(only);
            entry = entry.WithColumn(only.Label, field.Name());
            return only;
        }

        static Predicate<MappedColumn> Named(string words) => column => Words.NameHas(column.Label, words);
        static bool IsPorts(string text) =>
            ColumnValues.IsPorts(text)
            || Words.IsAll(text)
            || text is "-1" or "0" or "65535" or "0-65535" or "1024-65535";
        if (
            Lacks(Field.Type)
            && Take(Field.Type, text => Words.FindDirection(text) is not null) is null
            && Take(
                Field.Type,
                text => Words.FindFlag(text) is not null,
                column => Words.DirectionIn(column.Label) is not null
            )
                is { } flags
        )
        {
            flags.Values.ForEach(text =>
                entry = entry.WithValue(
                    flags.Label,
                    text,
                    (Words.FindFlag(text) == true) == (Words.DirectionIn(flags.Label) == Direction.Egress)
                        ? "egress"
                        : "ingress"
                )
            );
        }

        if (Lacks(Field.Protocol))
        {
            Take(
                Field.Protocol,
                text => Understands(Field.Protocol, text),
                column =>
                    column.Values.Exists(text => !Words.IsAll(text) && text.Any(char.IsLetter))
                    || Named("protocol proto")(column)
            );
        }

        if (
            Lacks(Field.Ports)
            && unread.Count(column =>
                column.Values.TrueForAll(IsPorts)
                && Named("from start min first begin to end max last")(column)
                && Named("port ports")(column)
            ) == 2
        )
        {
            Take(Field.FromPort, IsPorts, Named("from start min first begin"));
            Take(Field.ToPort, IsPorts, Named("to end max last"));
        }
        else if (Lacks(Field.Ports))
        {
            Take(Field.Ports, IsPorts, column =>
                !Named("source src from to")(column)
                && (
                    Named("port ports")(column)
                    || column.Values.Exists(text => Numbers.Whole(text) is int port && KnownServices.Has(port))
                )
            );
        }

        // A column of IDs may be the group's own.
        if (
            Lacks(Field.Peer)
            && Take(
                Field.Peer,
                _ => true,
                column =>
                    column.Values.Exists(text =>
                        Words.IsPeerList(text) && !text.Contains("sg-", StringComparison.Ordinal)
                    )
            )
                is null
        )
        {
            Take(Field.Peer, _ => true, column => column.Values.Count(Words.IsPeerList) * 2 >= column.Values.Count);
        }

        if (Lacks(Field.Group) && Lacks(Field.Destination) | Lacks(Field.Source))
        {
            Take(
                Field.Group,
                text => !Words.IsPeerList(text),
                column =>
                    Named("group sg target")(column) && !Named("source src peer referenced description desc")(column)
            );
        }

        if (Lacks(Field.Description))
        {
            Take(Field.Description, _ => true, Named("description desc"));
        }

        return entry;
    }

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
