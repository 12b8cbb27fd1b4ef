using System.Collections.Immutable;
using Infra.Core.Code;
using Infra.Core.Diagnostics;
using Infra.Core.Planning;
using Infra.Core.Review;
using Pulumi;
using Pulumi.Testing;

// Each form of a program has an overload, as in Deployment.RunAsync, and all take the same options.
#pragma warning disable RS0026

namespace Infra.Components;

/// <summary>
/// A stack as a program makes it on mocks, from the stack's real settings and rule files. It needs no engine and no
/// account, and tests that use it may run in any order and at once.
/// </summary>
public sealed class StackTest
{
    private readonly StackReview review;

    private StackTest(StackReview review, ImmutableArray<Resource> resources) =>
        (this.review, Resources) = (review, resources);

    /// <summary>The names of the stacks in the project that the tests are in.</summary>
    public static IReadOnlyList<string> Stacks => MockRun.StacksAround(AppContext.BaseDirectory);

    /// <summary>All that the mocks saw.</summary>
    public ImmutableArray<Resource> Resources { get; }

    /// <summary>The groups and rules of all sets.</summary>
    public Plan Plan => review.Plan;

    /// <inheritdoc cref="StackReview.Findings"/>
    public IReadOnlyList<Diagnostic> Findings => review.Findings;

    /// <summary>Each row of the stack's policy, with its result.</summary>
    public IReadOnlyList<PolicyOutcome> Policy => review.Policy;

    /// <summary>Runs a program for a stack. A finding or a broken policy does not stop it.</summary>
    /// <param name="stack">The stack's name, as in <c>Pulumi.STACK.yaml</c>.</param>
    /// <param name="program">What <c>StackProgram.RunAsync</c> is given.</param>
    /// <param name="mocks">Answers for resources and look-ups. By default a resource has its inputs as outputs.</param>
    /// <param name="secrets">Values for secrets, by the name of the variable or the key of the setting.</param>
    /// <param name="rootDirectory">The folder of <c>Pulumi.yaml</c>, if the tests are not below it.</param>
    /// <exception cref="RunException">The program has failed, or the stack has a mistake.</exception>
    public static Task<StackTest> RunAsync(
        string stack,
        Action program,
        IMocks? mocks = null,
        IReadOnlyDictionary<string, string>? secrets = null,
        string? rootDirectory = null
    ) => Start(stack, mocks, secrets, rootDirectory, mocked => mocked.RunAsync(program));

    /// <inheritdoc cref="RunAsync(string, Action, IMocks, IReadOnlyDictionary{string, string}, string)"/>
    public static Task<StackTest> RunAsync(
        string stack,
        Func<IDictionary<string, object?>> program,
        IMocks? mocks = null,
        IReadOnlyDictionary<string, string>? secrets = null,
        string? rootDirectory = null
    ) => Start(stack, mocks, secrets, rootDirectory, mocked => mocked.RunAsync(program));

    /// <inheritdoc cref="RunAsync(string, Action, IMocks, IReadOnlyDictionary{string, string}, string)"/>
    public static Task<StackTest> RunAsync(
        string stack,
        Func<Task> program,
        IMocks? mocks = null,
        IReadOnlyDictionary<string, string>? secrets = null,
        string? rootDirectory = null
    ) => Start(stack, mocks, secrets, rootDirectory, mocked => mocked.RunAsync(program));

    /// <inheritdoc cref="RunAsync(string, Action, IMocks, IReadOnlyDictionary{string, string}, string)"/>
    public static Task<StackTest> RunAsync(
        string stack,
        Func<Task<IDictionary<string, object?>>> program,
        IMocks? mocks = null,
        IReadOnlyDictionary<string, string>? secrets = null,
        string? rootDirectory = null
    ) => Start(stack, mocks, secrets, rootDirectory, mocked => mocked.RunAsync(program));

    /// <inheritdoc cref="RunAsync(string, Action, IMocks, IReadOnlyDictionary{string, string}, string)"/>
    public static Task<StackTest> RunAsync<TStack>(
        string stack,
        IMocks? mocks = null,
        IReadOnlyDictionary<string, string>? secrets = null,
        string? rootDirectory = null
    )
        where TStack : Stack, new() =>
        Start(stack, mocks, secrets, rootDirectory, mocked => mocked.RunAsync<TStack>());

    /// <inheritdoc cref="StackReview.Reach"/>
    public ReachAnswer Reach(string from, string to, string traffic) => review.Reach(from, to, traffic);

    private static async Task<StackTest> Start(
        string stack,
        IMocks? mocks,
        IReadOnlyDictionary<string, string>? secrets,
        string? rootDirectory,
        Func<MockedProgram, Task<ImmutableArray<Resource>>> start
    )
    {
        var run = MockRun.ForTest(rootDirectory ?? AppContext.BaseDirectory, stack, secrets);
        var resources = await start(new MockedProgram(run, mocks));
        return new(run.Review(), resources);
    }
}
