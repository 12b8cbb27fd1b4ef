using Infra.Core.Planning;
using Infra.Stacks.Writing;

namespace Infra.Stacks.Review;

/// <summary>
/// Finds rules that get a new name and allow what they did. Pulumi creates before it deletes, so EC2 would refuse them
/// as duplicates.
/// </summary>
internal sealed class RuleRenames(Plan before, Plan after, DiagnosticBag warnings)
{
    // More candidates than this in one place are a rewritten list, and not a respelt peer.
    private const int MostGuesses = 9;

    private readonly Dictionary<string, PlannedRule> old = before.Rules.ToDictionary(rule => rule.Resource);

    public void Report()
    {
        var changed = new List<PlannedRule>();
        foreach (var rule in after.Rules)
        {
            bool isKept = old.TryGetValue(rule.Resource, out var same)
                ? Identity(same, before) == Identity(rule, after) && old.Remove(rule.Resource)
                : rule.Aliases.Any(old.Remove);
            if (!isKept && rule.ImportId is null)
            {
                changed.Add(rule);
            }
        }

        var keys = after
            .Groups.SelectMany(group => group.Aliases.Select(alias => KeyValuePair.Create(alias, group.Key)))
            .ToDictionary();
        var leaving = old.Values.ToLookup(rule =>
            Slot(rule.Rule, keys.GetValueOrDefault(rule.Rule.Group, rule.Rule.Group))
        );
        foreach (var slot in changed.GroupBy(rule => Slot(rule.Rule, rule.Rule.Group)))
        {
            Report([.. leaving[slot.Key]], [.. slot]);
        }
    }

    private static string Slot(Rule rule, string group) => ResourceNames.Of(rule, group, "");

    private void Report(List<PlannedRule> leaving, List<PlannedRule> coming)
    {
        var byIdentity = leaving.ToLookup(rule => Identity(rule, before));
        var moves = new List<Move>();
        foreach (var rule in coming)
        {
            moves.AddRange(byIdentity[Identity(rule, after)].Take(1).Select(from => new Move(from, rule)));
        }

        if (moves.Count > 0)
        {
            warnings.Warn(
                Codes.Renamed,
                moves[0].To.Location,
                $"{Wording.List(moves.Select(move => $"'{move.To.Rule}'"))} {(moves.Count == 1 ? "is" : "are")} "
                    + "deployed under another name, so EC2 would refuse the duplicate: before 'pulumi up', run "
                    + $"{Commands(moves, leaving)}"
            );
        }

        // A secret that keeps its name is updated in place.
        var names = coming.Select(rule => rule.Resource).Intersect(leaving.Select(rule => rule.Resource)).ToHashSet();
        var sources = leaving
            .Except(moves.Select(move => move.From))
            .Where(rule => !names.Contains(rule.Resource))
            .ToList();
        var targets = coming
            .Except(moves.Select(move => move.To))
            .Where(rule => !names.Contains(rule.Resource))
            .ToList();
        var guesses = sources.SelectMany(from =>
            targets.Where(to => MayBeSame(from.Rule.Peer, to.Rule.Peer)).Select(to => new Move(from, to))
        );
        if (sources.Exists(rule => IsOpaque(rule.Rule.Peer)) || targets.Exists(rule => IsOpaque(rule.Rule.Peer)))
        {
            foreach (var guess in guesses.Take(MostGuesses))
            {
                warnings.Warn(
                    Codes.Renamed,
                    guess.To.Location,
                    $"if {guess.To.Rule.Peer} is the same as {guess.From.Rule.Peer}, '{guess.To.Rule}' changes its "
                        + "name alone, and EC2 would refuse the duplicate: then, before 'pulumi up', run "
                        + $"{Commands([guess], [])}"
                );
            }
        }
    }

    // A name that is wanted may still be held, as when a list of secrets moves up by one.
    private string Commands(List<Move> moves, List<PlannedRule> leaving)
    {
        string Rename(PlannedRule rule, string from, string to) =>
            PulumiNames.RenameCommand(after.Spec, PulumiNames.RuleUrn(before.Spec, rule.Rule.Direction, from), to);
        var inTheWay = leaving.FindAll(rule => moves.Exists(move => move.To.Resource == rule.Resource));
        var aside = inTheWay.Select(rule => Rename(rule, rule.Resource, $"{rule.Resource}-old"));
        var final = moves.Select(move =>
            Rename(move.From, move.From.Resource + (inTheWay.Contains(move.From) ? "-old" : ""), move.To.Resource)
        );
        return string.Join(" && ", aside.Concat(final));
    }

    /// <summary>Text that is equal for two peers which are certain to be the same.</summary>
    private string Identity(PlannedRule rule, Plan side)
    {
        var peer = Reveal(rule.Rule.Peer, side);
        if (peer.Variable is { } name)
        {
            return side.Spec.Loaded.Secrets.Ciphertexts.GetValueOrDefault(name, peer.Value);
        }

        return peer.Kind switch
        {
            PeerKind.ExternalGroup => peer.BareId,
            PeerKind.Group => side.Group(peer.Value)?.KnownId ?? peer.Value,
            _ => peer.Value,
        };
    }

    // Only the later side can have decrypted values. The earlier one shares those that were not set again.
    private Peer Reveal(Peer peer, Plan side)
    {
        if (
            peer.Variable is { } name
            && side.Spec.Loaded.Secrets.Ciphertexts.TryGetValue(name, out string? ciphertext)
            && after.Spec.Loaded.Secrets.NameOf(ciphertext) is { } later
        )
        {
            var revealed = after.Spec.Loaded.Secrets.Reveal(Peer.FromVariable(later));
            return revealed.Variable is null ? revealed : peer;
        }

        return side.Spec.Loaded.Secrets.Reveal(peer);
    }

    private static bool IsOpaque(Peer peer) => peer.Variable is not null || peer.Kind == PeerKind.Group;

    private bool MayBeSame(Peer from, Peer to)
    {
        (from, to) = (Reveal(from, before), Reveal(to, after));
        if (
            IsNew(to, before, after)
            || IsNew(from, after, before)
            || (from.Kind == PeerKind.Group && to.Kind == PeerKind.Group)
        )
        {
            return false;
        }

        static PeerKind KindOf(Peer peer) => peer.Kind == PeerKind.Group ? PeerKind.ExternalGroup : peer.Kind;
        return (IsOpaque(from) || IsOpaque(to))
            && (KindOf(from) == KindOf(to) || from.Kind == PeerKind.Unknown || to.Kind == PeerKind.Unknown);
    }

    // A group or list that only one side has, or whose ID is known, cannot be what the other side names by an ID.
    private static bool IsNew(Peer peer, Plan other, Plan own) =>
        peer.Kind == PeerKind.Group
            ? other.Group(peer.Value) is null or { KnownId: not null }
            : own.PrefixList(peer) is not null && other.PrefixList(peer) is null;

    private sealed record Move(PlannedRule From, PlannedRule To);
}
