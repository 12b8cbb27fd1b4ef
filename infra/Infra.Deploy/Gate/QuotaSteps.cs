using System.Text.Json;
using Infra.Core.Planning.Checks;
using Infra.Core.Reading.Files;
using Infra.Deploy.Engine;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Gate;

/// <summary>
/// Checks that old and new rules fit the quota together, since Pulumi deletes only after it has created. Replacing 10
/// of a group's 55 rules needs room for 65 for a moment, and the usual quota is 60.
/// The quota is for each slot, which is one direction of one group, and for each IP family. A rule's weight is what it
/// takes of that: 1 for a range, and the maximum number of entries for a prefix list.
/// </summary>
internal sealed class QuotaSteps(Deployment deployment)
{
    private readonly GateResult result = new();
    private readonly List<PreviewStep> lists = deployment.Preview.Steps.FindAll(step =>
        step.Type == PulumiNames.PrefixList && (step.Creates || step.Updates)
    );
    private readonly Dictionary<string, Weight> weights = [];
    private readonly HashSet<string> unweighed = [];

    public GateResult Check()
    {
        var created = deployment
            .Preview.Steps.Where(step => step is { IsRule: true, Creates: true })
            .ToLookup(step => new Slot(Deployment.GroupOf(step), step.Direction));

        // A list that grows takes more from every group that uses it.
        var growing = lists
            .Where(step => step.Updates && Size(step.New!) > Size(step.Old!))
            .ToDictionary(step => step.Old!.Id ?? step.Urn);
        var slots = created.ToDictionary(steps => steps.Key, steps => steps.First());
        var liveRules = deployment.Rules.Values.Select(live => live.Rule);
        foreach (var rule in liveRules.Where(rule => growing.ContainsKey(rule.Peer.Value)))
        {
            slots.TryAdd(new Slot(rule.Group, rule.Direction), growing[rule.Peer.Value]);
        }

        foreach (var (slot, step) in slots)
        {
            var live = deployment
                .RulesByGroup[slot.Group]
                .Where(rule => rule.Rule.Direction == slot.Direction)
                .ToList();
            var added = Weight.Sum(created[slot].Select(WeightOf));
            var total = Weight.Sum(live.Select(rule => WeightOf(rule.Rule.Peer))).Plus(added);
            int quota = deployment.Preview.RulesPerGroup(deployment.Plan);

            // A family that is over the quota already stops only a step that adds to it.
            bool listGrows = !step.IsRule;
            bool passesV4 = total.V4 > quota && (added.V4 > 0 || listGrows);
            bool passesV6 = total.V6 > quota && (added.V6 > 0 || listGrows);
            if (passesV4 || passesV6)
            {
                result.Block(
                    BlockerKind.Quota,
                    step,
                    $"{deployment.NameOf(slot.Group.Split("::")[^1])} would have "
                        + $"{total.Describe(slot.Direction)} with its {live.Count} live ones, and the quota is {quota}",
                    "revoke strays, deploy the removals first and the additions after them, or set "
                        + "'rulesPerGroup' to your account's quota"
                );
            }
        }

        return result;
    }

    private static int Size(PreviewResource list) =>
        list.Inputs.Child("maxEntries") is { ValueKind: JsonValueKind.Number } size && size.TryGetInt32(out int entries)
            ? entries
            : 1;

    private static Weight Planned(PreviewStep list) =>
        Weight.OfList(Size(list.New!), list.New!.Known("addressFamily") == "IPv6");

    private Weight WeightOf(PreviewStep step)
    {
        if (lists.Find(list => list.Urn == step.New!.ListUrn) is { } own)
        {
            return Planned(own);
        }

        if (deployment.RuleOf(step) is not { } rule)
        {
            return Weight.Of(step.New!.PeerKind);
        }

        var weight = WeightOf(rule.Peer);
        if (unweighed.Remove(rule.Peer.Value) && Quota.DeclaredWeight(rule.Peer, deployment.Plan) is null)
        {
            result.Block(
                BlockerKind.Quota,
                step,
                $"EC2 does not say how many rules its list {rule.Peer} counts as, so sgctl cannot tell whether "
                    + $"{step.Name} fits the quota",
                "declare the list in 'prefixLists', with 'id' and the weight in AWS's guide as 'maxEntries'"
            );
        }

        return weight;
    }

    private Weight WeightOf(Peer peer)
    {
        if (peer.Kind != PeerKind.PrefixList)
        {
            return Weight.Of(peer.Kind);
        }

        if (lists.Find(list => list.Updates && list.Old!.Id == peer.Value) is { } own)
        {
            return Planned(own);
        }

        if (weights.Count == 0)
        {
            ReadWeights();
        }

        if (!weights.TryGetValue(peer.Value, out var weight))
        {
            var declared = Quota.DeclaredWeight(peer, deployment.Plan);
            weights[peer.Value] = weight = declared ?? Weight.Of(peer.Kind);
            if (declared is null)
            {
                result.NotCompared.Add(
                    $"{peer}: its weight is not known, and counts as 1. Declare it in 'prefixLists' with 'id' "
                        + "and 'maxEntries'"
                );
            }
        }

        return weight;
    }

    private void ReadWeights()
    {
        try
        {
            foreach (var list in deployment.Live.PrefixLists())
            {
                if (list.Weight is { } weight)
                {
                    weights[list.Id] = weight;
                }
                else
                {
                    unweighed.Add(list.Id);
                }
            }
        }
        catch (InputException problem) when (problem.Code == Codes.Usage)
        {
            // Saved output may lack the lists. Each one that counts is then reported.
        }
    }

    private sealed record Slot(string Group, Direction Direction);
}
