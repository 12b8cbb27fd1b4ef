using Infra.Core.PrefixLists;

namespace Infra.Core.Planning;

/// <summary>Rules to reason about: a plan's own, those before a deployment, or those that are live.</summary>
/// <param name="Plan">Gives their groups and their VPC.</param>
/// <param name="Rules">The rules.</param>
/// <param name="Lists">The prefix lists of the stack, with the entries that go with these rules.</param>
internal sealed record RuleSet(Plan Plan, IReadOnlyList<PlannedRule> Rules, IReadOnlyList<PlannedPrefixList> Lists)
{
    public PlannedPrefixList? PrefixList(Peer peer) =>
        peer is { Kind: PeerKind.PrefixList, Variable: { } name }
            ? Lists.FirstOrDefault(list => list.Variable == name)
            : null;
}
