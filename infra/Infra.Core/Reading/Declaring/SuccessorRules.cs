using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>Gives a successor all rules of the group that it replaces, and takes retired groups away.</summary>
internal static class SuccessorRules
{
    public static void Expand(StackSpec spec, Gathered gathered, DiagnosticBag diagnostics)
    {
        var succession = new Succession(spec);
        foreach (var group in spec.Groups)
        {
            if (Problem(group, succession, gathered) is { } problem)
            {
                diagnostics.Error(Codes.Setting, group.Location, $"'{group.Key}' {problem}");
            }
        }

        if (succession.Replaced.Count == 0 || diagnostics.HasErrors)
        {
            return;
        }

        // A row that the successor has of its own wins, and is no repetition.
        var written = gathered.Rules.Select(row => row.Rule).ToHashSet();
        var copies = new HashSet<Rule>();
        List<RuleSpec> rules =
        [
            .. from row in gathered.Rules
            from rule in Copies(row.Rule, succession)
            where rule == row.Rule || (!written.Contains(rule) && copies.Add(rule))
            select row with
            {
                Rule = rule,
            },
        ];
        gathered.Rules.Clear();
        gathered.Rules.AddRange(rules);
        foreach (var group in succession.Replaced.Where(group => group.Retired))
        {
            gathered.Groups.Remove(group.Key);
        }
    }

    private static IEnumerable<Rule> Copies(Rule rule, Succession succession) =>
        from key in succession.Holders(rule.Group)
        from peer in rule.Peer.Kind == PeerKind.Group
            ? succession.Holders(rule.Peer.Value).Select(Peer.Group)
            : [rule.Peer]
        select rule with
        {
            Group = key,
            Peer = peer,
        };

    private static string? Problem(GroupSpec group, Succession succession, Gathered gathered) =>
        succession.Next(group.Key) switch
        {
            null => group.Retired ? "is retired, and has no successor: name one, or remove the group" : null,
            var next when !gathered.Groups.ContainsKey(next) =>
                $"has the successor '{next}', which is not a group of this stack: list it under 'groups'",
            _ when succession.Next(succession.Line(group.Key)[^1]) is not null =>
                "has successors that form a cycle: the last one must have no successor",
            _ when group.Protect == true => "is protected, and could not be retired: remove 'protect' or 'successor'",
            _ => null,
        };
}
