using Infra.Operations.Review;
using Infra.Operations.Writing;

namespace Infra.Operations.Live.Gate;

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

        return result;
    }
}
