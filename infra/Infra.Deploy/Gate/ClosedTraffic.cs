using Infra.Stacks.Live;
using Infra.Stacks.Review;

namespace Infra.Deploy.Gate;

/// <summary>
/// Looks for two signs that a rule file was cut short or lost: all rules of one file close, or more rules close than
/// <c>maxClosed</c> allows. A rule whose traffic no member loses does not count.
/// </summary>
internal static class ClosedTraffic
{
    public static GateResult Check(Deployment deployment)
    {
        var result = new GateResult();
        if (deployment.State is not { } state)
        {
            return result;
        }

        if (!deployment.Mode.Destroys)
        {
            // These rules are live, and go by their IDs.
            var closed = deployment.Changes.Traffic.ClosedRules();
            bool IsClosed(string name) => closed.ContainsKey(deployment.Preview.RuleIds.GetValueOrDefault(name, name));
            result.Warnings.AddRange(GoneFiles.Find(state.RulesByFile, deployment.Plan, IsClosed));
        }

        if (deployment.Plan.Spec.Loaded.MaxClosed is not int most)
        {
            return result;
        }

        // Whether members lose anything takes more reads of EC2, so it is asked only where it decides.
        var closing = deployment.Changes.Traffic.Closed;
        var (rules, entries) = Count(deployment, closing);
        if (rules + entries > most)
        {
            (rules, entries) = Count(deployment, closing.FindAll(change => !IsHarmless(deployment, change)));
        }

        if (rules + entries > most)
        {
            string what = Wording.Count(rules, "rule");
            if (entries > 0)
            {
                what += $" and {entries} {(entries == 1 ? "entry" : "entries")} of prefix lists";
            }

            result.UnattendedBlockers.Add(
                new(
                    BlockerKind.Closes,
                    null,
                    $"this closes the traffic of {what}, and 'maxClosed' is {most}",
                    "check that no rule file is cut short or missing"
                )
            );
        }

        return result;
    }

    // A rule that stays, and whose list loses entries, counts by those entries.
    private static (int Rules, int Entries) Count(Deployment deployment, List<TrafficChange> closing)
    {
        var rules = closing.SelectMany(change => change.Rules).Where(row => deployment.Rules.ContainsKey(row.Resource));
        var entries =
            from list in deployment.ListChanges
            from range in list.Lost
            where list.RulesIn(deployment.Plan).Count == 0 || closing.Exists(one => Overlaps(one, range))
            select range;
        return (rules.DistinctBy(row => row.Resource).Count(), entries.Count());
    }

    private static bool Overlaps(TrafficChange change, Cidr range) => change.FlowEnd.Range?.Overlaps(range) == true;

    // Other checks stop the deletion or retirement of a group that has members. So its rules carry no traffic.
    private static bool IsHarmless(Deployment deployment, TrafficChange change)
    {
        var row = change.Rules[0];
        if (deployment.Mode.Destroys)
        {
            return deployment.Rules.TryGetValue(row.Resource, out var live) && deployment.IsGoing(live.Rule.Group);
        }

        var retired = deployment.Plan.Retired;
        return retired.ContainsKey(row.Rule.Group)
            || retired.ContainsKey(row.Rule.Peer.Value)
            || deployment.OtherGroupOf(row.Rule.Peer) is { IsRetired: true }
            || deployment.Members.Keep(change);
    }
}
