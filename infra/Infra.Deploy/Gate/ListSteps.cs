using Infra.Stacks.Live;
using Infra.Stacks.Review;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Gate;

/// <summary>Checks the steps that change the entries of prefix lists.</summary>
internal static class ListSteps
{
    public static GateResult Check(Deployment deployment)
    {
        var result = new GateResult();
        foreach (
            var step in deployment.Preview.Steps.Where(step =>
                step.Type == PulumiNames.PrefixList && (step.Creates || step.Updates)
            )
        )
        {
            var edit = new PrefixListEdit(step.Name, step.Updates ? step.Old!.Entries() : [], step.New!.Entries());
            if (edit.TooLarge is { } size)
            {
                result.Block(BlockerKind.Quota, step, size, PrefixListEdit.SmallerSteps);
            }

            if (edit.Gap is { } gap)
            {
                result.Block(BlockerKind.Gap, step, gap, PrefixListEdit.SecondList);
            }
        }

        if (ListChange.SwapsInOrder(deployment) is null)
        {
            var swaps = deployment.ListChanges.FindAll(change => change.IsSwap);
            result.Block(
                BlockerKind.Gap,
                swaps[0].Step,
                $"the prefix lists {Wording.List(swaps.Select(swap => $"'{swap.Step.Name}'"))} exchange ranges, and "
                    + "Pulumi changes each list in one step: whichever comes first would cut traffic",
                ListChange.TwoSteps
            );
        }

        var untouched = deployment.Wanted.Lists.Where(list =>
            deployment.State is not null
            && !deployment.Preview.Steps.Exists(step =>
                step is { Type: PulumiNames.PrefixList, WritesToAws: true }
                && step.Name.EndsWith(list.Key, StringComparison.Ordinal)
            )
        );
        result.Drift.AddRange(ListDrift.Find(deployment.Plan, untouched, deployment.Live, result.NotCompared.Add));
        return result;
    }
}
