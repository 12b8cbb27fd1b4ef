using Infra.Core.Planning;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Declaring;

namespace Infra.Stacks.Review;

/// <summary>Finds what the policy no longer says. A row that only spells a group differently says the same.</summary>
internal sealed class PolicyWeakenings(Plan before, Plan after, Dictionary<string, string> renames)
{
    public IEnumerable<Weakening> Find()
    {
        var rows = after.PolicyRows.ToLookup(row => Gist(row, peer => peer.Value));
        foreach (var row in before.PolicyRows)
        {
            var kept = rows[Gist(row, Renamed)].Select(now => Losses(row, now).ToList()).MinBy(lost => lost.Count);
            string gone = $"the policy no longer says '{row}' as it did ({row.Reason})";
            foreach (var weakening in kept ?? [new("policy", gone, row.Location)])
            {
                yield return weakening;
            }
        }

        var (had, has) = (before.Spec.Loaded.VpcRanges.ToList(), after.Spec.Loaded.VpcRanges.ToList());
        bool isNarrower = has.Count > 0 && (had.Count == 0 || had.Exists(range => range.Without(has).Any()));
        if (isNarrower && before.PolicyRows.Any(row => !row.Allows && row.From.Groups.Count > 0))
        {
            string text = $"the policy takes the members of groups to be in {Wording.List(has)} alone";
            yield return new("policy", text, after.Spec.Loaded.Places.Of("vpc"));
        }
    }

    // All that a row says but its keys and its exceptFrom, which are compared one by one.
    private static string Gist(PolicyRow row, Func<Peer, string> nameOf)
    {
        string Of(PolicyEnd end) =>
            $"{end.HasInternet} {string.Join(',', Patterns(end).Concat(end.Peers.Select(nameOf)).Order())}";
        string traffic = $"{string.Join(',', row.Traffic)} except {string.Join(',', row.Except)}";
        return $"{row.Allows}|{traffic}|{Of(row.From)}|{Of(row.To)}";
    }

    private static IEnumerable<string> Patterns(PolicyEnd? end) =>
        Words.Split(end?.Text ?? "").Where(word => word.Contains('*'));

    private string Renamed(Peer peer) => renames.GetValueOrDefault(peer.Value, peer.Value);

    private IEnumerable<Weakening> Losses(PolicyRow old, PolicyRow now)
    {
        // A new key takes a group out from under a pattern.
        foreach (string key in Escaped(old.From, now.From).Union(Escaped(old.To, now.To)))
        {
            yield return new("policy", $"the policy's '{old}' no longer covers '{key}'", now.Location);
        }

        var excepted = old.From.Except?.Peers ?? [];
        var ranges = excepted.Select(peer => peer.Addresses).OfType<Cidr>().ToList();
        bool IsNew(Peer peer) =>
            peer.Addresses?.Without(ranges).Any() ?? !excepted.Select(Renamed).Contains(peer.Value);
        var sources = (now.From.Except?.Peers ?? []).Where(IsNew).Select(peer => $"{peer}");
        if (sources.Concat(Patterns(now.From.Except).Except(Patterns(old.From.Except))).ToList() is [_, ..] freed)
        {
            string text = $"the policy's '{now}' no longer applies to {Wording.List(freed)}";
            yield return new("policy", text, now.Location);
        }
    }

    private IEnumerable<string> Escaped(PolicyEnd old, PolicyEnd now) =>
        old.Groups.Select(key => after.GroupOnceCalled(key)?.Key).OfType<string>().Except(now.Groups);
}
