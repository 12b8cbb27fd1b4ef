using Infra.Core.Planning;
using Infra.Stacks.Live;

namespace Infra.Deploy.Gate;

/// <summary>A group that another stack of the repository has deployed.</summary>
/// <param name="Plan">That stack as its files give it now. They need not have the group any more.</param>
/// <param name="Key">The group's key there.</param>
internal sealed record OtherGroup(Plan Plan, string Key)
{
    public string Stack => Plan.Spec.Name;

    public bool IsRetired => Plan.Retired.ContainsKey(Key);

    public override string ToString() => $"{Stack}:{Key}";
}

/// <summary>A live rule of another stack that names a group of this one.</summary>
/// <param name="Stack">That stack.</param>
/// <param name="IsGoing">Whether its files no longer have the rule, so that its next deployment revokes it.</param>
internal sealed record OtherRule(string Stack, bool IsGoing);

/// <summary>What the gate can ask about the other stacks of the repository.</summary>
internal interface IOtherStacks
{
    /// <summary>Null for a group of no stack that sgctl can read.</summary>
    OtherGroup? GroupWith(string id);

    /// <summary>Null for a rule of no stack that sgctl can read.</summary>
    OtherRule? OwnerOf(LiveRule rule);

    /// <summary>The ends of the stacks that name this one, and that are not deployed together with it.</summary>
    List<OtherEnd> EndsOutsideTheRun();
}
