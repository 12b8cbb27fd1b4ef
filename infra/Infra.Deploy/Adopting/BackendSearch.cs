using System.Collections.Concurrent;
using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Deploy.Engine;
using Infra.Stacks.Programs;
using Infra.Terraform.Adoption;

namespace Infra.Deploy.Adopting;

/// <summary>Looks for groups in the states of the backend's stacks.</summary>
internal static class BackendSearch
{
    // The stack itself, a provider and the group.
    private const int FewestResources = 3;

    /// <summary>The stacks that hold any of these groups. The adopting stack is among them, if it holds one.</summary>
    /// <param name="groupIds">The groups.</param>
    /// <param name="region">Their region, where it is known.</param>
    /// <param name="files">The adopting project.</param>
    /// <param name="surroundings">The environment and the log.</param>
    public static GroupHolders Holding(
        ICollection<string> groupIds,
        string? region,
        ProjectFiles files,
        Surroundings surroundings
    )
    {
        var cli = new PulumiCli(files.Root, surroundings);
        if (cli.TryAllStacks() is not { } stacks)
        {
            return new GroupHolders([], IsComplete: false);
        }

        var repository = Repository.Around(files.Root);
        var names = stacks
            .Where(stack => stack.Resources >= FewestResources && !IsElsewhere(stack.Name, region, repository))
            .Select(stack => stack.Name)
            .ToList();
        if (names.Count > 0)
        {
            surroundings.Log.WriteLine(
                $"Reading {Wording.Count(names.Count, "stack")} of the backend, to see that none holds these groups."
            );
        }

        var found = new ConcurrentDictionary<string, List<GroupHolder>?>();
        using var progress = new Progress(surroundings.Log, () => $"{found.Count} of {names.Count} stacks are read.");
        Parallel.ForEach(names, PulumiCli.SeveralAtOnce, name => found[name] = HeldBy(new(cli, name), groupIds));
        return new GroupHolders(
            [.. names.SelectMany(name => found[name] ?? [])],
            IsComplete: found.Values.All(held => held is not null)
        );
    }

    // Null where the state cannot be read.
    private static List<GroupHolder>? HeldBy(PulumiStack stack, ICollection<string> groupIds) =>
        stack.TryState() is { } state
            ? [.. groupIds.SelectMany(state.Owners).Select(held => new GroupHolder(stack.Name, held))]
            : null;

    // Of a stack outside the repository nothing is known: a program in any language can hold a group.
    private static bool IsElsewhere(string fullName, string? region, Repository repository) =>
        repository.Stack(string.Join('/', fullName.Split('/').TakeLast(2))) is { IsOurs: true } stack
        && (stack.Spec.Loaded.Provider.Region, region) is ({ } there, { } here)
        && there != here;
}
