namespace Infra.Core.Planning;

/// <summary>
/// An empty resource that keeps a protected group's rules. Protection stops only the deletion of the resource itself,
/// after its dependents are gone; but whatever a protected resource depends on stays.
/// </summary>
public sealed class PlannedGuard
{
    private PlannedGuard(PlannedGroup group, IReadOnlyList<string> rules) => (Group, Rules) = (group, rules);

    /// <summary>The group. The guard depends on it, and has its name, aliases and protection.</summary>
    public PlannedGroup Group { get; }

    /// <summary>The resource names of the rules to depend on: the group's own, and all that name it.</summary>
    public IReadOnlyList<string> Rules { get; }

    internal static List<PlannedGuard> For(IReadOnlyList<PlannedGroup> groups, IReadOnlyList<PlannedRule> rules)
    {
        var names = groups.ToDictionary(group => group.Key, _ => new List<string>());
        foreach (var planned in rules)
        {
            var rule = planned.Rule;
            names[rule.Group].Add(planned.Resource);
            if (rule.Peer.Kind == PeerKind.Group && rule.Peer.Value != rule.Group)
            {
                names[rule.Peer.Value].Add(planned.Resource);
            }
        }

        return [.. groups.Select(group => new PlannedGuard(group, names[group.Key]))];
    }
}
