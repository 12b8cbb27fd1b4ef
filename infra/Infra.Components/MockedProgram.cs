using System.Collections.Concurrent;
using System.Collections.Immutable;
using Infra.Core.Code;
using Pulumi;
using Pulumi.Testing;
using Pulumi.Utilities;

namespace Infra.Components;

/// <summary>Runs a program on Pulumi's mocks, with a stack's real settings, and tells Core what it does.</summary>
/// <param name="run">Gives the settings, and takes what is seen.</param>
/// <param name="mocks">
/// The user's own, if any. Otherwise a resource has its inputs as its outputs, and a look-up's result is unknown.
/// </param>
internal sealed class MockedProgram(MockRun run, IMocks? mocks) : IMocks
{
    private static readonly AsyncLocal<MockedProgram?> Running = new();
    private static readonly Lock Variables = new();
    private readonly ConcurrentQueue<Func<Task>> watched = new();

    /// <summary>The run that the calling code is part of. Null under Pulumi's engine.</summary>
    public static MockedProgram? Current => Running.Value;

    public MockRun Run => run;

    /// <summary>Whether the look-up that is being made is a set's own, on which no rule depends.</summary>
    public static AsyncLocal<bool> IsOwnLookUp { get; } = new();

    private TestOptions Options =>
        new()
        {
            ProjectName = run.Project,
            StackName = run.Stack,
            RootDirectory = run.RootDirectory,
            // An output that the mocks do not give is then unknown, and not empty.
            IsPreview = true,
        };

    public Task<ImmutableArray<Resource>> RunAsync(Action program) =>
        Start(isAsync: false, () => Deployment.TestAsync(this, Options, program));

    public Task<ImmutableArray<Resource>> RunAsync(Func<IDictionary<string, object?>> program) =>
        Start(isAsync: false, async () => (await Deployment.TestAsync(this, Options, program)).Resources);

    public Task<ImmutableArray<Resource>> RunAsync(Func<Task> program) =>
        Start(isAsync: true, () => Deployment.TestAsync(this, Options, program));

    public Task<ImmutableArray<Resource>> RunAsync(Func<Task<IDictionary<string, object?>>> program) =>
        Start(isAsync: true, async () => (await Deployment.TestAsync(this, Options, program)).Resources);

    public Task<ImmutableArray<Resource>> RunAsync<TStack>()
        where TStack : Stack, new() => Start(isAsync: false, () => Deployment.TestAsync<TStack>(this, Options));

    /// <summary>Has the values of a set's outputs noted when the program has ended.</summary>
    public void Watch(SecurityGroupSetArgs args, Dictionary<string, Output<string>> groupIds) =>
        watched.Enqueue(async () =>
        {
            var set = args.Mocked!;
            set.VpcId = args.VpcId is null ? null : await PlainValue(args.VpcId);
            foreach (var (name, variable) in args.Variables)
            {
                set.Values[name] = await PlainValue(variable.Value);
            }

            foreach (var (key, id) in groupIds)
            {
                set.GroupIds[key] = await PlainValue(id);
            }
        });

    // Moq answers a call that has no setup with null.
    async Task<(string? id, object state)> IMocks.NewResourceAsync(MockResourceArgs args)
    {
        run.SawResource(args.Type ?? "", args.Name ?? "", args.Inputs);
        if (mocks is not null && await mocks.NewResourceAsync(args) is (_, not null) answer)
        {
            return answer;
        }

        if (args.Type == "pulumi:pulumi:StackReference")
        {
            run.SawLookUp($"the stack {args.Name}");
        }

        // A made-up ID tells resources apart, and is never taken for a real one.
        return (string.IsNullOrEmpty(args.Id) ? $"{args.Name}-id" : args.Id, args.Inputs);
    }

    async Task<object> IMocks.CallAsync(MockCallArgs args)
    {
        if (mocks is not null && await mocks.CallAsync(args) is { } answer)
        {
            return answer;
        }

        if (!IsOwnLookUp.Value)
        {
            run.SawLookUp(args.Token ?? "a look-up");
        }

        // One unknown value makes the whole result unknown, so nothing is computed from it.
        return new Dictionary<string, object> { ["id"] = OutputUtilities.CreateUnknown("") };
    }

    Task IMocks.RegisterResourceOutputs(MockRegisterResourceOutputsRequest args) =>
        mocks?.RegisterResourceOutputs(args) ?? Task.CompletedTask;

    private static async Task<string?> PlainValue(Input<string> input) =>
        await Output.IsSecretAsync(input.ToOutput()) ? null : await OutputUtilities.GetValueAsync(input.ToOutput());

    private async Task<ImmutableArray<Resource>> Start(bool isAsync, Func<Task<ImmutableArray<Resource>>> test)
    {
        (Running.Value, run.IsAsync) = (this, isAsync);
        var resources = await WithSettings(test);
        foreach (var note in watched)
        {
            await note();
        }

        return resources;
    }

    // Pulumi's SDK takes settings from the process's environment alone. It reads them before its first await.
    private T WithSettings<T>(Func<T> start)
    {
        lock (Variables)
        {
            var before = run.Variables.Keys.ToDictionary(name => name, Environment.GetEnvironmentVariable);
            try
            {
                run.Variables.ToList().ForEach(one => Environment.SetEnvironmentVariable(one.Key, one.Value));
                return start();
            }
            finally
            {
                before.ToList().ForEach(one => Environment.SetEnvironmentVariable(one.Key, one.Value));
            }
        }
    }
}
