using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Deploy.Engine;

namespace Infra.Deploy.Locks;

/// <summary>
/// Finds the IDs of the groups that a stack names in other stacks. For <c>orders/dev:api</c>, it reads the state of
/// <c>orders/dev</c>. While <c>api</c> is being replaced, that name stands for two groups: the old one, and its
/// successor.
/// </summary>
internal sealed class PeerIds(StackStates states)
{
    /// <summary>
    /// The stack with the IDs that the other stacks have now. Its lock file may be old, and stands in only for a
    /// stack that cannot be read, or that is in another backend.
    /// </summary>
    /// <param name="spec">The stack, with the IDs of its lock file.</param>
    /// <param name="isInRun">Whether the stack with this name is deployed now too, and so is in this backend.</param>
    /// <param name="diagnostics">Is warned of a state that cannot be read.</param>
    public StackSpec Refresh(StackSpec spec, Predicate<string> isInRun, DiagnosticBag diagnostics)
    {
        var named = Neighbours.PlanOf(spec.ForReview()).Plan?.Remotes.Where(same => same.Any(peer => peer.IsNamed));
        if (named is null)
        {
            return spec;
        }

        var ids = new Dictionary<string, IReadOnlyList<string>>();
        foreach (var name in named.Select(same => same.Key))
        {
            var locked = spec.PeerIds.TryGetValue($"{name}", out var known) ? known : null;
            if ((Current(name, spec, locked is null || isInRun(name.StackName), diagnostics) ?? locked) is { } found)
            {
                ids[$"{name}"] = found;
            }
        }

        return spec.WithPeerIds(ids);
    }

    /// <summary>One for each group that the name stands for. One that is not deployed yet has its name.</summary>
    /// <exception cref="InputException">The repository has no such group.</exception>
    public GroupIds Of(RemoteGroup name, StackSpec asking)
    {
        var spec = asking.Neighbours?.Find(name.StackName);
        var groups = spec is null ? [] : HoldersIn(spec, name.Key);
        if (spec is null || groups.Count == 0)
        {
            throw new InputException(
                Codes.UnknownGroup,
                $"the repository has no group {name}, or its stack has errors: 'sgctl check --all' says which"
            );
        }

        var ids = groups.ConvertAll(group => IdOf(group, spec, asking) ?? $"{name with { Key = group.Key }}");
        return spec.Loaded.Program.IsUnseen && SuccessorsInCode(name, ids[^1], spec, asking) is [_, ..] more
            ? new GroupIds([.. ids, .. more])
            : new GroupIds(ids) { Keys = groups.ConvertAll(group => group.Key) };
    }

    // Null for a group that is not deployed yet. EC2 names a group of another account as ACCOUNT/ID.
    private string? IdOf(PlannedGroup group, StackSpec owner, StackSpec asking)
    {
        var held = group.KnownId is null ? states.Of(owner, asking)?.Group(group.Aliases.Prepend(group.Key)) : null;
        if ((group.KnownId ?? held?.Id) is not { } id)
        {
            return null;
        }

        string? theirAccount = owner.Loaded.Provider.Account ?? held?.Owner;
        string? ourAccount = asking.Loaded.Provider.Account;
        bool isInOtherAccount = theirAccount is not null && ourAccount is not null && theirAccount != ourAccount;
        return isInOtherAccount ? $"{theirAccount}/{id}" : id;
    }

    // A program that was not run may declare the group. Its state then has it.
    private static List<PlannedGroup> HoldersIn(StackSpec owner, string key) =>
        Neighbours.PlanOf(owner).Plan?.Holders(key) switch
        {
            [_, ..] groups => groups,
            _ when owner.Loaded.Program.IsUnseen => [new PlannedGroup(key, key, "")],
            _ => [],
        };

    // That program may also give the group a successor, which only the lock file then shows.
    private List<string> SuccessorsInCode(RemoteGroup name, string lastId, StackSpec owner, StackSpec asking)
    {
        var locked = asking.PeerIds.TryGetValue($"{name}", out var ids) ? ids : [];
        bool IsHeld(string id) => states.Of(owner, asking)?.Owners(id.Split('/')[^1]).Count > 0;
        return [.. locked.SkipWhile(id => id != lastId).Skip(1).Where(IsHeld)];
    }

    // Null where the other stack does not say. Planning reports a name that leads nowhere.
    private GroupIds? Current(RemoteGroup name, StackSpec asking, bool mayBeNew, DiagnosticBag diagnostics)
    {
        var owner = asking.Neighbours?.Find(name.StackName);
        if (owner is null || HoldersIn(owner, name.Key).Count == 0)
        {
            return null;
        }

        try
        {
            return mayBeNew || states.Of(owner, asking) is { IsEmpty: false } ? Of(name, asking) : null;
        }
        catch (InputException problem)
        {
            diagnostics.Warn(
                Codes.OtherStack,
                null,
                $"sgctl cannot read the state of {name.StackName}, and takes the IDs of its groups from the lock "
                    + $"file: {problem.Message}"
            );
            return null;
        }
    }
}
