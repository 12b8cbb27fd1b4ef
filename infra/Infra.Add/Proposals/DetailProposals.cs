using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Layouts;
using Infra.Core.Reading.Screening;
using Infra.Core.Spec;

namespace Infra.Add.Proposals;

/// <summary>
/// Finds the names, descriptions and VPCs of groups where they stand beside the rules. EC2 can change none of them
/// later, so they must not be dropped.
/// </summary>
internal sealed class DetailProposals(StackSpec spec, Survey survey)
{
    private readonly List<string> keys = [.. survey.Rows.SelectMany(RowGroups.Of).Distinct()];

    // A flow has two groups, and the groups of an export are live already.
    private readonly List<Column> unread =
        survey.Rows.Exists(row => row.Context.IsFlow || row[Field.GroupId] is not null)
            ? []
            : [.. survey.Columns.Values.Where(IsUnread)];

    // Those that are only the stack's own VPC say nothing new.
    private List<Column> Vpcs =>
        survey.Described.Exists(group => group.VpcId is not null)
            ? []
            : unread.FindAll(column =>
                column.Values.TrueForAll(text => AwsId.Is("vpc", text)) && column.Values.Exists(id => id != spec.Vpc.Id)
            );

    private bool IsVpcPlain => Vpcs is [{ Values: [_] }] && spec.Vpc is { Id: null, Cidr: null };

    public RuleSource Propose(RuleSource entry)
    {
        if (!survey.Described.Exists(group => group.Name is not null))
        {
            entry = Take(entry, "name", unread.FindAll(IsName));
        }

        if (!survey.Described.Exists(group => group.Description is not null))
        {
            entry = Take(entry, "description", unread.FindAll(IsDescription));
        }

        foreach (var column in survey.Columns.Values.Where(DescribesOurGroups))
        {
            entry = entry.WithColumn(column.Label, "groups");
        }

        return IsVpcPlain ? entry.WithColumn(Vpcs[0].Label, Field.VpcOfGroup.Name()) : entry;
    }

    /// <summary>Where the stack has a VPC of its own, or the file has several, the user must choose.</summary>
    public IEnumerable<ColumnDoubt> Doubts() =>
        from column in IsVpcPlain ? [] : Vpcs
        let reason = $"{Wording.Quote(column.Label)} names {Wording.List(column.Values, 3)}, and the groups would "
            + "be made in the stack's VPC. EC2 cannot move them later"
        select new ColumnDoubt(column.Label, reason) { Answers = [Field.VpcOfGroup.Name(), "ignore"] };

    private static bool IsUnread(Column column) =>
        column is { Field: Field.Unknown, Values.Count: > 0 }
        && column.Variable is null or { Level: "var", Holds: null, Entry.Value.Scalar: [_, ..] }
        && !Names.SpeaksOfPeer(column.Label);

    private static string NameOf(Column column) => column.Variable?.Entry.Key ?? column.Label;

    // EC2 refuses a name that starts like an ID, so that is not the group's name.
    private static bool IsName(Column column) =>
        column.Variable is not null
        && Names.IsNameOfGroup(NameOf(column))
        && !column.Values[0].StartsWith("sg-", StringComparison.OrdinalIgnoreCase);

    private static bool IsDescription(Column column) =>
        Words.OfName(NameOf(column)) is [.. var before, "description" or "desc"]
        && (before is [] or ["group"] || Words.NameHas(NameOf(column), "sg security firewall"))
        && !Names.IsOfRules(NameOf(column));

    // 'sg_name' is surer than 'name', and 'web_sg_name' is that of the group 'web'.
    private RuleSource Take(RuleSource entry, string what, List<Column> columns)
    {
        var sure = columns.FindAll(column => Words.OfName(NameOf(column)).Length > 1);
        if ((sure.Count > 0 ? sure : columns) is [var only] && FitsAll(only))
        {
            return entry.WithColumn(only.Label, $"{what} of group");
        }

        foreach (var column in sure.Where(column => column.Variable is not null))
        {
            string owner = Names.OwnerIn(string.Join('_', Words.OfName(NameOf(column))[..^1]));
            entry = keys.Contains(owner) ? entry.WithColumn(column.Label, $"{what} of {owner}") : entry;
        }

        return entry;
    }

    // As in 'tiers = { web = { description = "…" } }', beside rules that name 'web'.
    private bool DescribesOurGroups(Column column) =>
        column.Variable is { Level: "var", Holds: null, Entry.Value: var value }
        && Shapes.AreBareGroups(value)
        && keys.Count > 0
        && !keys.Except(value.Members().Select(one => Key.From(one.Key ?? one.Value["name"]?.Scalar ?? ""))).Any();

    private bool FitsAll(Column column) => column.Variable is null || keys.Count == 1;
}
