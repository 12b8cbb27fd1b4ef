using System.Runtime.CompilerServices;
using Infra.Core.Spec;

namespace Infra.Core.Planning;

/// <summary>The plans of the stacks that another one names. Each is made once, from its own files alone.</summary>
internal static class Neighbours
{
    // A loaded stack never changes, so its plan can be kept for as long as the stack is.
    private static readonly ConditionalWeakTable<StackSpec, Lazy<PlanResult>> Planned = [];

    public static PlanResult PlanOf(StackSpec spec) =>
        Planned.GetValue(spec, _ => new(() => Planner.PlanWithoutFindings(spec))).Value;

    /// <summary>The stack of a group. Null where it is not at hand, has errors, or has no such group.</summary>
    public static Plan? Having(Plan plan, RemoteGroup group) =>
        plan.Spec.Neighbours?.Find(group.StackName) is { } spec
        && PlanOf(spec).Plan is { } other
        && other.Holders(group.Key).Count > 0
            ? other
            : null;

    /// <summary>A rule of another stack, with its file as this one would write the path.</summary>
    public static PlannedRule SeenFrom(Plan plan, Plan other, PlannedRule rule) =>
        rule with
        {
            Spec = rule.Spec with { Location = other.Spec.Files.SeenFrom(plan.Spec.Files.Root, rule.Location) },
        };
}
