using Infra.Core.Planning;

namespace Infra.Operations.Review;

/// <summary>Finds groups of different stacks that have one name in one VPC.</summary>
internal sealed class NameClashes(IEnumerable<RepositoryStack> stacks)
{
    private readonly ILookup<string, (RepositoryStack Stack, PlannedGroup Group)> byPlace = (
        from stack in stacks.AsParallel().AsOrdered()
        from own in stack.Plan?.OwnGroups ?? []
        select (stack, own)
    ).ToLookup(one => PlaceOf(one.stack.Plan!, one.own) ?? "");

    public IEnumerable<Diagnostic> Of(RepositoryStack stack)
    {
        foreach (var group in stack.Plan?.OwnGroups ?? [])
        {
            var plan = stack.Plan!;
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
        string? vpc = plan.VpcIdOf(group)
            ?? (plan.Vpc.Cidr is null ? $"{provider.Region} {provider.Account ?? provider.Profile}" : null);
        return vpc is null ? null : $"{vpc} {group.Name.ToLowerInvariant()}";
    }
}
