using Infra.Core.Planning;

namespace Infra.Stacks.Review;

/// <summary>Finds what two stacks would both create, and EC2 takes only once.</summary>
internal sealed class Clashes(List<RepositoryStack> stacks, Func<RepositoryStack, Plan?> planOf)
{
    private readonly ILookup<string, (RepositoryStack Stack, PlannedGroup Group)> byPlace = (
        from stack in stacks.AsParallel().AsOrdered()
        from own in planOf(stack)?.OwnGroups ?? []
        select (stack, own)
    ).ToLookup(one => PlaceOf(planOf(one.stack)!, one.own) ?? "");

    private readonly ILookup<Rule, (RepositoryStack Stack, PlannedRule Row)> byRule = (
        from stack in stacks
        from one in InOthersGroups(planOf(stack))
        select (one.Rule, Owner: (stack, one.Row))
    ).ToLookup(one => one.Rule, one => one.Owner);

    public IEnumerable<Diagnostic> Of(RepositoryStack stack) => OfNames(stack).Concat(OfRules(stack));

    // The rules that a stack adds to groups of other owners, with IDs for the keys, as far as the files give those.
    private static IEnumerable<(Rule Rule, PlannedRule Row)> InOthersGroups(Plan? plan)
    {
        foreach (var row in plan?.Rules.Where(row => plan.OfOthers.ContainsKey(row.Rule.Group)) ?? [])
        {
            if (AsAllSeeIt(plan!, row.Rule.Peer) is { } peer)
            {
                yield return (row.Rule with { Group = plan!.OfOthers[row.Rule.Group], Peer = peer }, row);
            }
        }
    }

    // Null for a value that is known only at deployment.
    private static Peer? AsAllSeeIt(Plan plan, Peer peer) =>
        peer switch
        {
            { Variable: not null } => null,
            { Remote: { } name } => Peer.Named(name, null),
            { Kind: PeerKind.ExternalGroup } => Peer.ExternalGroup(peer.BareId),
            { Kind: PeerKind.Group } => plan.OfOthers.TryGetValue(peer.Value, out string? id)
                ? Peer.ExternalGroup(id)
                : Peer.Named(plan.NameOf(peer.Value), null),
            _ => peer,
        };

    private IEnumerable<Diagnostic> OfRules(RepositoryStack stack) =>
        from own in InOthersGroups(planOf(stack))
        from other in byRule[own.Rule].Where(other => other.Stack != stack).Take(1)
        select new Diagnostic(
            Codes.OtherStack,
            Severity.Error,
            $"{other.Stack.Name} adds '{own.Rule}' too, at "
                + $"{other.Stack.Files.SeenFrom(stack.Files.Root, other.Row.Location)}. EC2 takes a rule once, and "
                + "either stack could revoke it for both: keep it in one of them",
            own.Row.Location
        );

    private IEnumerable<Diagnostic> OfNames(RepositoryStack stack)
    {
        foreach (var group in planOf(stack)?.OwnGroups ?? [])
        {
            var plan = planOf(stack)!;
            if (PlaceOf(plan, group) is not { } place)
            {
                continue;
            }

            // Which default VPC it is turns on the account, which the files need not say.
            bool isCertain = plan.VpcIdOf(group) is not null || plan.Spec.Loaded.Provider.Account is not null;
            foreach (var other in byPlace[place].Where(other => other.Stack != stack).Take(1))
            {
                yield return new Diagnostic(
                    Codes.GroupName,
                    isCertain ? Severity.Error : Severity.Warning,
                    $"'{group.Key}' and {other.Stack.Name}:{other.Group.Key} are both named "
                        + $"{Wording.Quote(group.Name)} in {plan.VpcIdOf(group) ?? "the default VPC"}, and a name is "
                        + "unique in its VPC: give the one that is not deployed yet another 'name'"
                        + (isCertain ? "" : ". If their accounts differ, say so with 'aws:allowedAccountIds'"),
                    group.Location
                );
            }
        }
    }

    // No other stack can say that it is in a VPC which this one creates.
    private static string? PlaceOf(Plan plan, PlannedGroup group)
    {
        var provider = plan.Spec.Loaded.Provider;
        bool isInDefaultVpc = plan.Vpc.Cidr is null && !group.HasUnknownVpc;
        string? vpc = plan.VpcIdOf(group)
            ?? (isInDefaultVpc ? $"{provider.Region} {provider.Account ?? provider.Profile}" : null);
        return vpc is null ? null : $"{vpc} {group.Name.ToLowerInvariant()}";
    }
}
