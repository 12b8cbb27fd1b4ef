using Infra.Operations.Review;

namespace Infra.Operations.Live.Gate;

/// <summary>Looks for the signs of a file that was cut short or lost.</summary>
internal static class ClosedTraffic
{
    public static GateResult Check(Deployment deployment)
    {
        var result = new GateResult();
        if (deployment.State is not { } state)
        {
            return result;
        }

        // These rules are live, and go by their IDs.
        var closed = deployment.Changes.Traffic.ClosedRules();
        bool IsClosed(string name) => closed.ContainsKey(deployment.Preview.RuleIds.GetValueOrDefault(name, name));
        int count = closed.Count;
        if (deployment.Mode.Destroys)
        {
            // That is what was asked for, and the gate lets no group go that has a member.
            count = closed.Keys.Count(id => !deployment.IsGoing(deployment.Rules[id].Rule.Group));
        }
        else
        {
            // No member has a retired group any more.
            bool IsRetired(string key) => deployment.Plan.Retired.ContainsKey(key);
            count = closed.Values.Count(old => !IsRetired(old.Rule.Group) && !IsRetired(old.Rule.Peer.Value));
            result.Warnings.AddRange(GoneFiles.Find(state.RulesByFile, deployment.Plan, IsClosed));
        }

        if (deployment.Plan.Spec.Loaded.MaxClosed is int most && count > most)
        {
            result.Doubts.Add(
                new(
                    BlockerKind.Closes,
                    null,
                    $"this closes the traffic of {Wording.Count(count, "rule")}, and 'maxClosed' is {most}",
                    "check that no rule file is cut short or missing"
                )
            );
        }

        return result;
    }
}
