using Infra.Core.Planning;
using Infra.Stacks.Live;
using Infra.Stacks.Programs;

namespace Infra.Deploy.Engine;

/// <summary>Tells a row that is not deployed yet from a rule that someone has removed, by Pulumi's state.</summary>
internal static class MissingCauses
{
    /// <summary>Leaves the differences as they are where Pulumi cannot be asked, or does not know the stack.</summary>
    public static List<Difference> Add(List<Difference> found, Plan plan, Surroundings surroundings)
    {
        var pulumi = new PulumiStack(new PulumiCli(plan.Spec.Files.Root, surroundings), plan.Spec.Loaded.FullName);
        if (
            !found.Exists(one => one.Kind == DifferenceKind.Missing)
            || pulumi.TryState() is not { } state
        )
        {
            return found;
        }

        var rows = plan.Rules.ToLookup(row => row.Rule);
        bool IsHeld(Difference one) =>
            one.Rule is null
                ? state.Group(plan.Group(one.Group)!.Aliases.Prepend(one.Group)) is not null
                : rows[one.Rule].Any(row => state.Resources.Exists(r => r.IsNamed([row.Resource, .. row.Aliases])));
        // A group that the files give by its ID is never created, so its absence is not a matter of deploying.
        bool NeedsCause(Difference one) =>
            one.Kind == DifferenceKind.Missing && (one.Rule is not null || plan.Group(one.Group)?.KnownId is null);
        string CauseOf(Difference one) => IsHeld(one) ? "removed" : "not deployed";
        return found.ConvertAll(one => NeedsCause(one) ? one with { Cause = CauseOf(one) } : one);
    }
}
