using Infra.Core.Planning.Traffic;
using Infra.Stacks.Live;
using Infra.Stacks.Review;

namespace Infra.Deploy.Gate;

/// <summary>
/// Finds traffic that moves to a group which the members of the old group do not have yet.
/// Say that <c>db</c> is full, and the row for tcp/5432 moves to a new group <c>db2</c>. The stack still allows that
/// traffic, but an instance that has only <c>db</c> loses it. The same holds if a rule's peer moves from <c>web</c> to
/// <c>web2</c>.
/// Each closed flow is compared with each "taker": a flow in the same direction, on the same ports, with another group
/// at one end. A group that has members of its own is no taker, since it belongs to another service. If the taker opens
/// in this deployment, the loss is a blocker. If an earlier one opened it, it may be a false alarm.
/// </summary>
internal sealed class MovedRules(Deployment deployment)
{
    private readonly GateResult result = new();
    private readonly Members members = deployment.Members;
    private readonly TrafficModel after = deployment.Members.After;
    private readonly Dictionary<Move, Loss> losses = [];

    public GateResult Check()
    {
        var traffic = deployment.Changes.Traffic;
        try
        {
            foreach (var closed in traffic.Closed)
            {
                traffic.Opened.ForEach(opened => Compare(closed, opened, isNow: true));
                EarlierCopies(closed).ForEach(copy => Compare(closed, copy, isNow: false));
            }
        }
        catch (InputException problem) when (problem.Code == Codes.Usage)
        {
            result.NotCompared.Add($"whether rules move away from members, since {problem.Message}");
        }

        foreach (var ((from, to, isNow), loss) in losses)
        {
            string message =
                $"{Wording.List(loss.Traffic)} moves from '{from}' to '{to}', and would be cut for "
                + $"{Wording.List(loss.Members)}, which has '{from}' and not '{to}'";
            if (isNow)
            {
                string fix =
                    $"keep the rows for '{from}' beside those for '{to}', and deploy. Give '{to}' to those members, "
                    + "and only then remove the old rows. To close it for them on purpose, deploy the removal by "
                    + "itself first";
                result.Blockers.Add(new(BlockerKind.Moved, from, message, fix));
            }
            else
            {
                result.UnattendedBlockers.Add(
                    new(BlockerKind.Moved, from, message, $"give '{to}' to those members first")
                );
            }
        }

        return result;
    }

    // The takers that an earlier deployment opened: the flows of groups that were created after the closed rule.
    private List<TrafficChange> EarlierCopies(TrafficChange closed)
    {
        DateTimeOffset? Created(string id) => deployment.State?.Owners(id).FirstOrDefault()?.Created;
        var born = closed.Rules.Min(rule => Created(rule.Resource));
        var younger = deployment.Keys.Where(group => Created(group.Key) > born).Select(key => key.Value).ToList();
        return
        [
            .. from key in younger.Count == 0 ? [] : younger.Append(closed.Group).Distinct()
            from grant in after.Grants(key, closed.Direction)
            where key != closed.Group || younger.Contains(grant.FlowEnd.Name)
            let services = ServiceSet.Of(grant.Rule.Rule.Service)
            select new TrafficChange(key, closed.Direction, grant.FlowEnd, services, [grant.Rule]),
        ];
    }

    private void Compare(TrafficChange closed, TrafficChange taker, bool isNow)
    {
        var (peer, newPeer) = (closed.FlowEnd, taker.FlowEnd);
        bool groupMoves = closed.Group != taker.Group;
        bool peerMoves = peer.Kind == PeerKind.Group && newPeer.Kind == PeerKind.Group && peer.Name != newPeer.Name;
        bool isSameTraffic = closed.Direction == taker.Direction && closed.Services.Overlaps(taker.Services);
        bool isMove = peerMoves || (groupMoves && Overlap(peer, newPeer));
        if (!isSameTraffic || !isMove)
        {
            return;
        }

        bool isOtherService =
            (groupMoves && HasOwnMembers(taker.Group, closed.Group))
            || (peerMoves && HasOwnMembers(newPeer.Name, peer.Name));
        if (isOtherService)
        {
            return;
        }

        var services = closed.Services.Intersect(taker.Services);
        var direction = closed.Direction;
        bool Allows(string group, FlowEnd end) => after.Of(group, direction).NotForAll(end, services).IsEmpty;
        string traffic = $"{direction.Name()} {services} {direction.Preposition()} {peer.Name}";
        if (groupMoves)
        {
            Note(new(closed.Group, taker.Group, isNow), traffic, key => Allows(key, peer) || Allows(key, newPeer));
        }

        if (peerMoves)
        {
            Note(new(peer.Name, newPeer.Name, isNow), $"{closed.Group} {traffic}", key =>
                Allows(taker.Group, after.EndsOf(Peer.Group(key))[0])
            );
        }
    }

    private static bool Overlap(FlowEnd one, FlowEnd other) =>
        (one.Range, other.Range) is ({ } left, { } right)
            ? left.Contains(right) || right.Contains(left)
            : one.Name == other.Name;

    private bool HasOwnMembers(string taker, string old) => members.Of(taker).Except(members.Of(old)).Any();

    private void Note(Move move, string traffic, Func<string, bool> keepsIt)
    {
        foreach (var member in members.Of(move.From))
        {
            if (members.GroupsAfter(member) is { } keys && !keys.Contains(move.To) && !keys.Any(keepsIt))
            {
                losses.TryAdd(move, new([], []));
                losses[move].Traffic.Add(traffic);
                losses[move].Members.Add(member.ToString());
            }
        }
    }

    private sealed record Move(string From, string To, bool IsNow);

    private sealed record Loss(SortedSet<string> Traffic, SortedSet<string> Members);
}
