using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Stacks.Writing;

/// <summary>A rule, with the name that its Terraform resource had.</summary>
internal sealed record NamedRule(RuleSpec Spec, string? TerraformName = null);

/// <summary>Writes rules as a person would: with lists of ports and peers, and no column that is not used.</summary>
internal static class MergedRows
{
    /// <summary>The columns that are always written.</summary>
    public static readonly Field[] UsualColumns =
    [
        Field.Group,
        Field.Type,
        Field.Protocol,
        Field.Ports,
        Field.Peer,
        Field.Description,
    ];

    public static readonly Field[] Columns = [.. UsualColumns, Field.Name, Field.Tags, Field.TerraformName];

    public static string HeaderOf(Field column) =>
        column switch
        {
            Field.Ports => "port",
            Field.TerraformName => "terraform_name",
            _ => column.ToString().ToLowerInvariant(),
        };

    public static string Write(IEnumerable<NamedRule> rules)
    {
        var rows = Of(rules);
        var columns = Columns
            .Where(column => UsualColumns.Contains(column) || rows.Exists(row => row[column] != ""))
            .ToList();
        return RuleCsv.Format([columns.Select(HeaderOf), .. rows.Select(row => columns.Select(column => row[column]))]);
    }

    /// <summary>
    /// The cells of each row. A row's ports and peers multiply out to rules that were given, and no others.
    /// </summary>
    public static List<Dictionary<Field, string>> Of(IEnumerable<NamedRule> rules)
    {
        var rows = new List<Dictionary<Field, string>>();
        var sorted = rules.OrderBy(rule => rule.Spec, RuleCsv.Order);
        foreach (var alike in sorted.GroupBy(rule => string.Join('\0', Labels(rule).Values)))
        {
            var specs = alike.Select(rule => rule.Spec.Rule).ToList();
            var byPeers = Merge(specs, Port, Peer).ConvertAll(row => new Lists(row.Second, row.First));
            var byPorts = Merge(specs, Peer, Port);
            foreach (var (ports, peers) in byPorts.Count < byPeers.Count ? byPorts : byPeers)
            {
                rows.Add(
                    new(Labels(alike.First()))
                    {
                        [Field.Ports] = PortCell(ports),
                        [Field.Peer] = string.Join(' ', peers),
                    }
                );
            }
        }

        return rows;
    }

    /// <summary>Each list of values that some keys have, with those keys.</summary>
    private static List<Lists> Merge(List<Rule> rules, Func<Rule, string> key, Func<Rule, string> value) =>
        [
            .. rules
                .GroupBy(key, value)
                .GroupBy(values => string.Join(' ', values))
                .Select(same => new Lists([.. same.First()], [.. same.Select(values => values.Key)])),
        ];

    private static Dictionary<Field, string> Labels(NamedRule named)
    {
        var (spec, rule) = (named.Spec, named.Spec.Rule);
        return new()
        {
            [Field.Group] = rule.Group,
            [Field.Type] = rule.Direction.Name(),
            [Field.Protocol] = rule.Service == Service.All ? "all" : rule.Service.Protocol.ToString(),
            [Field.Description] = RuleCsv.Label(spec.Description),
            [Field.Name] = RuleCsv.Label(spec.Name),
            [Field.Tags] = RuleCsv.Tags(spec.Tags),
            [Field.TerraformName] = CellText.Protect(named.TerraformName ?? ""),
        };
    }

    private static string Peer(Rule rule) => rule.Peer.Value == rule.Group ? "self" : $"{rule.Peer}";

    private static string Port(Rule rule) =>
        (rule.Service.FromPort, rule.Service.ToPort) switch
        {
            (null, _) => "",
            (-1, _) or (0, Service.MaxPort) => "all",
            (var type, -1) => $"{type}",
            var (type, code) when rule.Service.Protocol.IsIcmp => $"{type}/{code}",
            var (from, to) => from == to ? $"{from}" : $"{from}-{to}",
        };

    // A spreadsheet would make a date of 3/4 or 1-12.
    private static string PortCell(List<string> ports) =>
        ports is [var only] && only.Split('/', '-') is [{ Length: <= 2 } and not "0", { Length: <= 4 } and not "0"]
            ? $"'{only}"
            : string.Join(';', ports);

    private sealed record Lists(List<string> First, List<string> Second);
}
