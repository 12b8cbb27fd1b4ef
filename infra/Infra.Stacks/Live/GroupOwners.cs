using System.Runtime.CompilerServices;
using Infra.Core.Planning;
using Infra.Core.Spec;

namespace Infra.Stacks.Live;

/// <summary>Finds the stack of a repository whose files declare a live group.</summary>
internal sealed class GroupOwners
{
    private static readonly ConditionalWeakTable<INeighbours, GroupOwners> Known = [];
    private readonly ILookup<string, (Plan Plan, PlannedGroup Group)> byName;

    private GroupOwners(INeighbours stacks) =>
        byName = (
            from name in stacks.Names
            let plan = Neighbours.PlanOf(stacks.Find(name)!).Plan
            from own in plan?.OwnGroups ?? []
            select (plan, own)
        ).ToLookup(one => one.own.Name, StringComparer.OrdinalIgnoreCase);

    /// <summary>The stack and its group. Null where no stack that can be planned has it.</summary>
    public static (Plan Plan, PlannedGroup Group)? Of(LiveGroup found, INeighbours? stacks, ILiveSource live)
    {
        var namesakes = stacks is null ? [] : Known.GetValue(stacks, _ => new(stacks)).byName[found.Name];
        return namesakes.Where(one => Is(one.Plan.Spec, one.Group, found, live)).ToList() is [var owner, ..]
            ? owner
            : null;
    }

    /// <summary>Whether a live group is this one of a stack: by its ID, or by its name, description and VPC.</summary>
    public static bool Is(StackSpec spec, PlannedGroup own, LiveGroup found, ILiveSource live) =>
        own.ImportId == found.Id
        || (
            own is { ImportId: null, IsDefault: false }
            && (spec.Loaded.Provider.Region ?? live.Region) == live.Region
            && (own.Name, own.Description) == (found.Name, found.Description)
            && new LiveValues(spec, live).GroupNamed(own.Name, own.VpcId)?.Id == found.Id
        );
}
