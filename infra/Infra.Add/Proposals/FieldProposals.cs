using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Screening;
using Infra.Core.Spec;

namespace Infra.Add.Proposals;

/// <summary>Guesses a column for each field that has none, where just one has the shape for it.</summary>
internal sealed class FieldProposals(RuleSource entry, Survey survey)
{
    private readonly List<Column> unread =
    [
        .. survey.Columns.Values.Where(one => one is { Field: Field.Unknown, Variable: null, Values.Count: > 0 }),
    ];

    public RuleSource Propose()
    {
        Take(Field.AccountOfPeer, IsAccountOfPeer);
        if (Lacks(Field.Type))
        {
            TakeDirection();
        }

        if (Lacks(Field.Protocol))
        {
            Take(Field.Protocol, IsProtocols);
        }

        if (Lacks(Field.Ports))
        {
            TakePorts();
        }

        if (Lacks(Field.Peer))
        {
            TakePeer();
        }

        if (Lacks(Field.Group) && (Lacks(Field.Destination) || Lacks(Field.Source)))
        {
            Take(Field.Group, IsGroups);
        }

        if (Lacks(Field.Description))
        {
            Take(Field.Description, column => IsNamed(column, "description desc"));
        }

        return entry;
    }

    private static bool IsNamed(Column column, string words) => Words.NameHas(column.Label, words);

    private static bool IsProtocols(Column column) =>
        column.Values.TrueForAll(text => Proposal.Understands(Field.Protocol, text))
        && (
            column.Values.Exists(text => !Words.IsAll(text) && text.Any(char.IsLetter))
            || IsNamed(column, "protocol proto")
        );

    private static bool IsPorts(Column column) =>
        column.Values.TrueForAll(text =>
            ColumnValues.IsPorts(text) || Words.IsEveryPort(text) || Words.IsAnySourcePort(text)
        );

    private static bool IsGroups(Column column) =>
        !column.Values.Exists(Words.IsPeerList)
        && IsNamed(column, "group sg target")
        && !IsNamed(column, "source src peer referenced description desc");

    // Its header says so, or it is filled only where the peer is a group's ID.
    private bool IsAccountOfPeer(Column column)
    {
        var byCell = survey.Rows.ToLookup(row => row.Cells.Exists(cell => cell.Label == column.Label));
        static bool NamesId(Row row) =>
            row.Cells.Exists(cell => cell.Field != Field.GroupId && Words.Split(cell.Text).Any(IsGroupId));
        static bool IsGroupId(string word) => AwsId.Is("sg", word);
        return column.Values.TrueForAll(text => text.Length == 12 && text.All(char.IsAsciiDigit))
            && byCell[true].Any(NamesId)
            && (Names.SpeaksOfPeer(column.Label) || (byCell[true].All(NamesId) && byCell[false].Any()));
    }

    private bool Lacks(Field field) =>
        !survey
            .Columns.Values.Select(column => column.Field)
            .Concat(entry.Set.Keys.Select(Fields.Find))
            .Any(other => Fields.Overlap(other, field) || (field, other) is (Field.Group, Field.GroupId));

    private Column? Take(Field field, Predicate<Column> fits)
    {
        if (unread.FindAll(fits) is not [var only])
        {
            return null;
        }

        unread.Remove(only);
        entry = entry.WithColumn(only.Label, field.Name());
        return only;
    }

    private void TakeDirection()
    {
        if (Take(Field.Type, column => column.Values.TrueForAll(text => Words.FindDirection(text) is not null)) is { })
        {
            return;
        }

        var flags = Take(Field.Type, column =>
            column.Values.TrueForAll(text => Words.FindFlag(text) is not null)
            && Names.DirectionIn(column.Label) is not null
        );
        foreach (string text in flags?.Values ?? [])
        {
            bool isEgress = (Words.FindFlag(text) == true) == (Names.DirectionIn(flags!.Label) == Direction.Egress);
            entry = entry.WithValue(flags.Label, text, isEgress ? "egress" : "ingress");
        }
    }

    private void TakePorts()
    {
        const string First = "from start min first begin",
            Last = "to end max last";
        var ends = unread.Where(column => IsNamed(column, $"{First} {Last}") && IsNamed(column, "port ports"));
        if (ends.Count(IsPorts) == 2)
        {
            Take(Field.FromPort, column => IsPorts(column) && IsNamed(column, First));
            Take(Field.ToPort, column => IsPorts(column) && IsNamed(column, Last));
            return;
        }

        static bool IsKnownPort(string text) => Numbers.Whole(text) is int port && KnownServices.Has(port);
        Take(Field.Ports, column =>
            IsPorts(column)
            && !IsNamed(column, "source src from to")
            && (IsNamed(column, "port ports") || column.Values.Exists(IsKnownPort))
        );
    }

    // A column of IDs may be the group's own.
    private void TakePeer()
    {
        static bool IsAddresses(string text) =>
            Words.IsPeerList(text) && !text.Contains("sg-", StringComparison.Ordinal);
        if (Take(Field.Peer, column => column.Values.Exists(IsAddresses)) is null)
        {
            Take(Field.Peer, column => column.Values.Count(Words.IsPeerList) * 2 >= column.Values.Count);
        }
    }
}
