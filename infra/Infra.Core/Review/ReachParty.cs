using Infra.Core.Planning;
using Infra.Core.Planning.Traffic;
using Infra.Core.Reading.Declaring;
using Infra.Core.Spec;

namespace Infra.Core.Review;

/// <summary>One end of a question.</summary>
/// <param name="Peers">Those that it names.</param>
/// <param name="IsOpen">Whether it asks which there are, and not about each.</param>
/// <param name="TakesOutside">Which peers of the other end's rules it stands for besides.</param>
internal sealed record ReachParty(List<Peer> Peers, bool IsOpen = false, Predicate<FlowEnd>? TakesOutside = null)
{
    /// <exception cref="InputException">It names what the stack does not have.</exception>
    public static ReachParty Read(string text, Plan plan)
    {
        if (text.Equals("internet", StringComparison.OrdinalIgnoreCase) && plan.Group("internet") is null)
        {
            return new([], IsOpen: true, end => end.MayBePublic);
        }

        if (text.Contains('*'))
        {
            var matching = plan.Groups.Where(group => Pattern.Matches(text.ToLowerInvariant(), group.Key));
            return matching.Select(group => Peer.Group(group.Key)).ToList() is [_, ..] groups
                ? new(groups, IsOpen: true, text == "*" ? _ => true : null)
                : throw Unknown(text, "give a pattern that matches a key");
        }

        var peers = PeersIn(text, plan).ConvertAll(peer =>
            plan.Retired.TryGetValue(peer.Value, out string? successor) ? Peer.Group(successor) : peer
        );
        peers.ForEach(peer => Check(peer, plan));
        return new(peers);
    }

    public static bool IsWildcard(string text) =>
        text.Contains('*') || text.Equals("internet", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether a stack knows both ends, and has one of them.</summary>
    public static bool AreOf(Plan plan, string[] ends)
    {
        var parties = ends.Select(end => TryRead(end, plan)).OfType<ReachParty>().ToList();
        return parties.Count == ends.Length
            && parties.Exists(party => party.Peers.Exists(peer => peer.Kind == PeerKind.Group));
    }

    // Null where the stack does not know this end.
    private static ReachParty? TryRead(string text, Plan plan) => Failure.AsDefault(() => Read(text, plan));

    private static List<Peer> PeersIn(string text, Plan plan)
    {
        if (RemoteGroup.Find(text, plan.Stack) is { } named)
        {
            return [plan.PeerOf(named)];
        }

        if (Key.LooksLikeAddress(text) && !text.Contains("sg-", StringComparison.Ordinal) && !text.Contains('$'))
        {
            return [Peer.Of(text.Contains('/') ? Cidr.Parse(text) : Cidr.ParseLoosely(text))];
        }

        var keys = plan.Groups.Where(group => group.KnownId is not null).ToDictionary(g => g.KnownId!, g => g.Key);
        var reader = new PeerReader(plan.Spec, new Variables(plan.Spec, new()), keys, new());
        return reader.Read(new Cell(Field.Peer, "", text), new Location("")).ConvertAll(peer =>
            peer is null ? throw Unknown(text, "give its key")
            : peer.Remote is null ? plan.AsNamed(peer)
            : peer
        );
    }

    private static void Check(Peer peer, Plan plan)
    {
        if (peer.Kind == PeerKind.Group && plan.Group(peer.Value) is null)
        {
            var keys = plan.Groups.Select(group => group.Key);
            throw Unknown(peer.Value, Suggestion.Fix(peer.Value, keys, "give a group's key, an address or a range"));
        }

        var other = peer.IsNamed ? plan.Spec.Neighbours?.Find(peer.Remote!.StackName) : null;
        bool hasErrors = other is not null && Neighbours.PlanOf(other).Plan is null;
        if (peer.IsNamed && !hasErrors && Neighbours.Having(plan, peer.Remote!) is null)
        {
            throw new InputException(Codes.UnknownGroup, $"the repository has no group {peer}: check the name");
        }
    }

    private static InputException Unknown(string text, string fix) =>
        new(Codes.UnknownGroup, $"there is no group {Wording.Quote(text)} in this stack: " + fix);
}
