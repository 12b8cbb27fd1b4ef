using Infra.Core.Planning;
using Infra.Core.Planning.Traffic;
using Infra.Stacks.Live;

namespace Infra.FlowLogs.Usage;

/// <summary>A plan's rules with their groups and peers as they are in EC2 today.</summary>
internal sealed class LiveStack
{
    private readonly Dictionary<Peer, LivePeer> peers = [];
    private readonly ILiveSource live;
    private readonly Network network;
    private readonly LiveValues values;
    private readonly ILookup<string, Member> members;

    public LiveStack(Plan plan, ILiveSource live, Network network)
    {
        (Plan, this.live, this.network, values) = (plan, live, network, new LiveValues(plan.Spec, live));
        if (plan.IsIncomplete)
        {
            throw new InputException(
                Codes.HiddenValue,
                "sgctl cannot read all of the stack's settings, so it cannot match its rules: pass --config-json",
                plan.Spec.Loaded.Places.File
            );
        }

        GroupIds = values.GroupIds(plan);
        members = network
            .Members.SelectMany(member => member.Live.GroupIds.Select(id => KeyValuePair.Create(id, member)))
            .ToLookup(pair => pair.Key, pair => pair.Value);
        Rules = [.. plan.Rules.Select((rule, index) => MatcherOf(rule.Rule, index))];
        foreach (string id in GroupIds.Values)
        {
            network.NumberOf(id);
        }
    }

    public Plan Plan { get; }

    /// <summary>The IDs of the groups that are live, by key.</summary>
    public Dictionary<string, string> GroupIds { get; }

    /// <summary>In the order of the plan's rules, which their numbers follow.</summary>
    public List<Matcher> Rules { get; }

    /// <summary>Today's interfaces of a group, by its key.</summary>
    public List<Member> Members(string key) => [.. members[GroupIds.GetValueOrDefault(key, "")]];

    /// <summary>
    /// The rules that the stack does not manage and that reach its interfaces: those of the interfaces' other groups,
    /// and foreign ones.
    /// </summary>
    /// <param name="managed">The IDs of all groups that the stack manages, before or after a change.</param>
    public ILookup<string, Matcher> Others(IReadOnlyCollection<string> managed)
    {
        var match = RuleMatch.ByContent(Plan, GroupIds.ToDictionary(group => group.Value, group => group.Key));
        var ids = network
            .Members.Select(member => member.Live.GroupIds)
            .Where(groups => groups.Any(managed.Contains))
            .SelectMany(groups => groups)
            .Where(id => !managed.Contains(id) || Plan.Spec.ForeignRules.Count > 0 || Plan.OfOthers.ContainsValue(id))
            .ToHashSet();
        bool Stays(LiveRule rule) => !managed.Contains(rule.Rule.Group) || match.IsForeign(rule);
        return live.Permissions(ids).Where(Stays).ToLookup(rule => rule.Rule.Group, rule => MatcherOf(rule.Rule, -1));
    }

    /// <summary>The rules by the number of their group. Call it once all rules of all plans are made.</summary>
    public RuleIndex[] ByGroup(ILookup<string, Matcher> others)
    {
        var own = Rules
            .Where(rule => GroupIds.ContainsKey(Plan.Rules[rule.Number].Rule.Group))
            .ToLookup(rule => GroupIds[Plan.Rules[rule.Number].Rule.Group]);
        var indexes = Enumerable.Repeat(RuleIndex.Empty, network.GroupCount).ToArray();
        foreach (string id in own.Concat(others).Select(rules => rules.Key).Distinct())
        {
            indexes[network.NumberOf(id)] = new RuleIndex(own[id].Concat(others[id]));
        }

        return indexes;
    }

    private Matcher MatcherOf(Rule rule, int number)
    {
        var (start, end) = ServiceSet.SpanOf(rule.Service);
        return new Matcher(
            number,
            rule.Direction,
            start,
            end,
            peers.GetValueOrDefault(rule.Peer) ?? (peers[rule.Peer] = Resolve(rule.Peer))
        );
    }

    private LivePeer Resolve(Peer peer)
    {
        static LivePeer Of(IEnumerable<Cidr> ranges) => new(string.Join(' ', ranges), new AddressSet(ranges));
        if (Plan.PrefixList(peer) is { } list)
        {
            return Of(list.Ranges);
        }

        peer = Known(peer);
        if (peer.Variable is { } name)
        {
            return new LivePeer(Plan.Spec.Loaded.Secrets.Ciphertexts.GetValueOrDefault(name, peer.Value), null);
        }

        switch (peer.Kind)
        {
            case PeerKind.Group or PeerKind.ExternalGroup:
                // A group that is not deployed yet has no members.
                string? id = peer.Kind == PeerKind.Group ? GroupIds.GetValueOrDefault(peer.Value) : peer.BareId;
                return id is null ? Of([]) : new LivePeer(id, null, network.NumberOf(id));
            case PeerKind.PrefixList:
                return live.PrefixListEntries(peer.Value) is { } entries ? Of(entries) : new LivePeer(peer.Value, null);
            default:
                return Of([peer.Addresses!.Value]) with { IsFixed = true };
        }
    }

    // A secret that we cannot read, or a VPC that saved output lacks, may be any address.
    private Peer Known(Peer peer)
    {
        try
        {
            return values.Resolve(peer, new Location("")) ?? peer;
        }
        catch (InputException problem) when (problem.Code is Codes.HiddenValue or Codes.Usage)
        {
            return peer;
        }
    }
}
