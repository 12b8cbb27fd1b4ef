using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Operations.Live.Gate;
using Infra.Operations.Programs;

namespace Infra.Operations.Deploying;

/// <summary>Finds the IDs of the groups that a stack names in other stacks.</summary>
/// <param name="stateOf">The state of another stack, or null where Pulumi has no such stack.</param>
internal sealed class PeerIds(Func<StackSpec, PulumiState?> stateOf)
{
    /// <summary>Asks Pulumi for the state of a stack of the repository.</summary>
    public static PulumiState? StateOf(StackSpec spec, string? organization, Surroundings surroundings)
    {
        string name = organization is null ? spec.Stack : $"{organization}/{spec.Stack}";
        return new PulumiStack(new PulumiCli(spec.Files.Root, surroundings), name).FindState();
    }

    /// <summary>One for each group that the name stands for. One that is not deployed yet has its name.</summary>
    /// <exception cref="InputException">The repository has no such group.</exception>
    public GroupIds Of(RemoteGroup name, StackSpec asking)
    {
        var spec = asking.Neighbours?.Find(name.StackName);
        if (spec is null || Neighbours.PlanOf(spec).Plan?.Holders(name.Key) is not [_, ..] groups)
        {
            throw new InputException(
                Codes.UnknownGroup,
                $"the repository has no group {name}, or its stack has errors: 'sgctl check --all' says which"
            );
        }

        var ids = groups.ConvertAll(group =>
        {
            var held = group.KnownId is null ? stateOf(spec)?.Group(group.Aliases.Prepend(group.Key)) : null;
            string? account = spec.Loaded.Provider.Account ?? held?.Owner;
            bool isAbroad = account is not null && account != (asking.Loaded.Provider.Account ?? account);
            return (group.KnownId ?? held?.Id) is not { } id ? $"{name with { Key = group.Key }}"
                : isAbroad ? $"{account}/{id}"
                : id;
        });
        return new GroupIds(ids) { Keys = groups.ConvertAll(group => group.Key) };
    }
}
