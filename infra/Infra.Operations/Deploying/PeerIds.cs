using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Operations.Live.Gate;

namespace Infra.Operations.Deploying;

/// <summary>Finds the IDs of the groups that a stack names in other stacks.</summary>
/// <param name="stateOf">The state of another stack, or null where Pulumi has no such stack.</param>
internal sealed class PeerIds(Func<StackSpec, PulumiState?> stateOf)
{
    /// <summary>None where the group is not deployed yet.</summary>
    /// <exception cref="InputException">The repository has no such group.</exception>
    public List<string> Of(RemoteGroup name, StackSpec asking)
    {
        var spec = asking.Loaded.Neighbours?.Find(name.StackName);
        if (spec is null || Neighbours.PlanOf(spec).Plan?.Group(name.Key) is not { } group)
        {
            throw new InputException(
                Codes.UnknownGroup,
                $"the repository has no group {name}, or its stack has errors: 'sgctl check --all' says which"
            );
        }

        var held = group.KnownId is null ? stateOf(spec)?.Group(group.Aliases.Prepend(group.Key)) : null;
        string? account = spec.Loaded.Provider.Account ?? held?.Owner;
        bool isAbroad = account is not null && account != (asking.Loaded.Provider.Account ?? account);
        return (group.KnownId ?? held?.Id) is { } id ? [isAbroad ? $"{account}/{id}" : id] : [];
    }
}
