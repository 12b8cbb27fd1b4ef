using Infra.Core.PrefixLists;
using Infra.Core.Spec;

namespace Infra.Core.Planning;

/// <summary>
/// Makes one plan of a program's sets. Each is planned by itself, as in a deployment. A further set's groups then go
/// by their resource names: with the prefix <c>admin-</c>, its key <c>web</c> becomes <c>admin-web</c>.
/// </summary>
internal static class JoinedSets
{
    /// <param name="spec">The stack, with its first set.</param>
    /// <param name="first">The result for that.</param>
    /// <param name="plan">Plans another set in the same way.</param>
    public static PlanResult Of(StackSpec spec, PlanResult first, Func<StackSpec, PlanResult> plan)
    {
        var whole = first.Draft;
        var diagnostics = new DiagnosticBag();
        diagnostics.AddRange(first.Diagnostics);
        foreach (var (prefix, set) in spec.Loaded.Program.OtherSets)
        {
            var result = plan(spec.Beside(set));
            diagnostics.AddRange(result.Diagnostics);
            whole = whole is null || result.Draft is null ? null : Join(whole, result.Draft, prefix, diagnostics);
        }

        return spec.Loaded.Program.OtherSets.Count == 0 ? first : new(whole, diagnostics.Sorted());
    }

    public static string KeyOf(string prefix, string key) => Key.From(prefix + key);

    private static Plan? Join(Plan whole, Plan set, string prefix, DiagnosticBag diagnostics)
    {
        var groups = set.Groups.Select(group => Renamed(group, set, whole, prefix)).ToList();
        if (groups.Find(group => whole.Group(group.Key) is not null) is { } twin)
        {
            string problem = $"two sets have a group '{twin.Key}': give one of them a ResourcePrefix";
            diagnostics.Error(Codes.Key, twin.Location, problem);
            return null;
        }

        IEnumerable<PlannedRule> Own(IEnumerable<PlannedRule> rules) => rules.Select(one => Renamed(one, set, prefix));
        return new Plan(whole.Spec)
        {
            VpcTags = whole.VpcTags,
            Groups = [.. whole.Groups.Concat(groups).OrderBy(group => group.Key, StringComparer.Ordinal)],
            Rules = [.. whole.Rules.Concat(Own(set.Rules)).OrderBy(rule => rule.Resource, StringComparer.Ordinal)],
            Waiting = [.. whole.Waiting, .. Own(set.Waiting)],
            HeldBack = [.. whole.HeldBack, .. Own(set.HeldBack)],
            PrefixLists = [.. whole.PrefixLists, .. set.PrefixLists.Select(list => Renamed(list, prefix))],
            Roles = [.. whole.Roles, .. set.Roles],
            Instances = [.. whole.Instances, .. set.Instances],
            RulesPerGroup = Math.Max(whole.RulesPerGroup, set.RulesPerGroup),
            PolicyRows = whole.PolicyRows,
            UsedVariables = whole.UsedVariables.Union(set.UsedVariables).ToHashSet(),
            Policy = [.. whole.Policy, .. set.Policy],
        };
    }

    private static PlannedGroup Renamed(PlannedGroup group, Plan set, Plan whole, string prefix)
    {
        bool shareDefaultVpc = set.Vpc == VpcSpec.Default && whole.Vpc == VpcSpec.Default;
        return group with
        {
            Key = KeyOf(prefix, group.Key),
            Aliases = [.. group.Aliases.Select(alias => KeyOf(prefix, alias))],
            VpcId = set.VpcIdOf(group),
            HasUnknownVpc = group.KnownId is null && set.VpcIdOf(group) is null && !shareDefaultVpc,
        };
    }

    private static PlannedRule Renamed(PlannedRule planned, Plan set, string prefix)
    {
        var rule = planned.Rule with { Group = KeyOf(prefix, planned.Rule.Group) };
        if (rule.Peer.Kind == PeerKind.Group)
        {
            rule = rule with { Peer = Peer.Group(KeyOf(prefix, rule.Peer.Value)) };
        }
        else if (rule.Peer.Variable is { } name && !set.Spec.Loaded.Secrets.Ciphertexts.ContainsKey(name))
        {
            // The stack's secrets are the same in each set. Any other value is the set's own.
            rule = rule with { Peer = Peer.Deferred(rule.Peer.Kind, prefix + name) };
        }

        return planned with
        {
            Resource = prefix + planned.Resource,
            Aliases = [.. planned.Aliases.Select(alias => prefix + alias)],
            Spec = planned.Spec with { Rule = rule },
        };
    }

    private static PlannedPrefixList Renamed(PlannedPrefixList list, string prefix) =>
        new(prefix + list.Key, list.Name)
        {
            MaxEntries = list.MaxEntries,
            Entries = list.Entries,
            Tags = list.Tags,
            Ranges = list.Ranges,
        };
}
