using Infra.Core.Planning.Traffic;
using Infra.Stacks.Live;
using Infra.Stacks.Review;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Gate;

/// <summary>The network interfaces that have the stack's groups, and what is allowed for them afterwards.</summary>
internal sealed class Members(Deployment deployment)
{
    private readonly ILookup<string, string> ids = deployment.Keys.ToLookup(key => key.Value, key => key.Key);
    private readonly Dictionary<string, List<LiveInterface>> members = [];

    /// <summary>The traffic that the stack allows once it is deployed.</summary>
    public TrafficModel After { get; } = new(deployment.Wanted);

    public List<LiveInterface> Of(string key)
    {
        if (!members.TryGetValue(key, out var found))
        {
            found = [.. deployment.Interfaces.Where(one => one.GroupIds.Intersect(ids[key]).Any())];
            members[key] = found;
        }

        return found;
    }

    /// <summary>The keys of a member's groups once this is deployed. Null for an instance that is deleted.</summary>
    public IReadOnlyList<string>? GroupsAfter(LiveInterface member)
    {
        // An instance of this stack gets its new groups before Pulumi deletes any rule.
        var step = deployment.Preview.Steps.Find(step =>
            step is { Type: PulumiNames.Instance, Old.Id: { } id } && id == member.InstanceId
        );
        var own = deployment.Plan.Instances.FirstOrDefault(instance => instance.Inputs.Key == step?.Name);
        return step is { Deletes: true }
            ? null
            : own?.Inputs.Groups ?? [.. member.GroupIds.Select(deployment.Keys.GetValueOrDefault).OfType<string>()];
    }

    /// <summary>
    /// Whether every member keeps traffic that its group loses, through another of its groups. So it is in the last
    /// step of a split: the members of <c>db</c> have <c>db2</c>, which has copies of the rules.
    /// </summary>
    public bool Keep(TrafficChange closed)
    {
        bool Allows(string key, FlowEnd end) => After.Of(key, closed.Direction).NotForAll(end, closed.Services).IsEmpty;

        // A member at the far end may be allowed as any of its groups. A range or a list has only itself.
        List<IEnumerable<FlowEnd>> farMembers = [[closed.FlowEnd]];
        if (closed.FlowEnd.Kind == PeerKind.Group)
        {
            farMembers = Memberships(closed.FlowEnd.Name)
                .ConvertAll(keys => keys.Select(key => After.EndsOf(Peer.Group(key))[0]));
        }

        bool ReachesAll(IReadOnlyList<string> ownGroups) =>
            farMembers.TrueForAll(ends => ends.Any(end => ownGroups.Any(key => Allows(key, end))));
        return Memberships(closed.Group).TrueForAll(ReachesAll);
    }

    // The different sets of groups that its members have afterwards.
    // Where a group has no member yet, any group of the stack may be the one that takes over.
    private List<IReadOnlyList<string>> Memberships(string key) =>
        Of(key).Count == 0
            ? [[.. deployment.Plan.Groups.Select(group => group.Key)]]
            : [.. Of(key).Select(GroupsAfter).OfType<IReadOnlyList<string>>().DistinctBy(Joined)];

    private static string Joined(IReadOnlyList<string> keys) => string.Join(' ', keys);
}
