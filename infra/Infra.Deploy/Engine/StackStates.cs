using System.Collections.Concurrent;
using Infra.Core.Spec;
using Infra.Stacks.Live;
using Infra.Stacks.Programs;

namespace Infra.Deploy.Engine;

/// <summary>Reads the states of a repository's stacks from Pulumi, each once.</summary>
internal sealed class StackStates(Surroundings surroundings)
{
    private readonly ConcurrentDictionary<(string Root, string Name), Lazy<PulumiState?>> states = [];

    /// <summary>Null where Pulumi has no such stack.</summary>
    /// <param name="stack">The stack to read.</param>
    /// <param name="asking">The stack that wants to know. Both are taken to be in its organization.</param>
    /// <exception cref="InputException">Pulumi failed, for example for lack of rights.</exception>
    public PulumiState? Of(StackSpec stack, StackSpec asking)
    {
        string root = stack.Files.Root;
        string name = asking.Loaded.FullName.Split('/') is [var owner, _, ..] ? $"{owner}/{stack.Stack}" : stack.Stack;
        return states.GetOrAdd((root, name), new Lazy<PulumiState?>(() => Read(root, name))).Value;
    }

    /// <summary>The same, but null also where Pulumi failed.</summary>
    public PulumiState? IfReadable(StackSpec stack, StackSpec asking) => Failure.AsDefault(() => Of(stack, asking));

    /// <summary>Has the next call read anew, since a stack was deployed.</summary>
    public void Forget() => states.Clear();

    private PulumiState? Read(string root, string name) => new PulumiStack(new(root, surroundings), name).FindState();
}
