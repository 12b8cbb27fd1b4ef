using System.Text.Json;
using Infra.Core.Code;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Pulumi;

namespace Infra.Components;

/// <summary>The entry point of a program, and its way to the stack's settings.</summary>
public static class StackProgram
{
    /// <summary>
    /// The same as <c>Deployment.RunAsync</c>, but for one thing: when sgctl asks, it runs the program on mocks and
    /// describes its sets. So sgctl's answers cover the rules in code.
    /// </summary>
    public static Task<int> RunAsync(Action program) =>
        DescribeIfAsked(mocked => mocked.RunAsync(program)) ?? Deployment.RunAsync(program);

    /// <inheritdoc cref="RunAsync(Action)"/>
    public static Task<int> RunAsync(Func<IDictionary<string, object?>> program) =>
        DescribeIfAsked(mocked => mocked.RunAsync(program)) ?? Deployment.RunAsync(program);

    /// <inheritdoc cref="RunAsync(Action)"/>
    public static Task<int> RunAsync(Func<Task> program) =>
        DescribeIfAsked(mocked => mocked.RunAsync(program)) ?? Deployment.RunAsync(program);

    /// <inheritdoc cref="RunAsync(Action)"/>
    public static Task<int> RunAsync(Func<Task<IDictionary<string, object?>>> program, StackOptions? options = null) =>
        DescribeIfAsked(mocked => mocked.RunAsync(program)) ?? Deployment.RunAsync(program, options);

    /// <inheritdoc cref="RunAsync(Action)"/>
    public static Task<int> RunAsync<TStack>()
        where TStack : Stack, new() =>
        DescribeIfAsked(mocked => mocked.RunAsync<TStack>()) ?? Deployment.RunAsync<TStack>();

    /// <summary>Deploys the current stack's files and settings, and gives its outputs.</summary>
    public static IDictionary<string, object?> Run() =>
        new SecurityGroupSet("security-groups", SecurityGroupSetArgs.FromStack()).Outputs;

    /// <summary>The current stack's settings as Pulumi resolved them, with secrets and ESC values.</summary>
    public static StackSpec LoadSpec()
    {
        if (MockedProgram.Current is { } mocked)
        {
            return mocked.Run.LoadSpec();
        }

        var deployment = Deployment.Instance;
        static string? Get(string key) =>
            key.Split(':', 2) is [var owner, var name] ? new Config(owner).Get(name) : null;

        // The SDK has no public way to ask whether a key is secret.
        string secrets = Environment.GetEnvironmentVariable("PULUMI_CONFIG_SECRET_KEYS") is { Length: > 0 } keys
            ? keys
            : "[]";
        var config = new PulumiConfig(
            deployment.ProjectName,
            Get,
            JsonSerializer.Deserialize<HashSet<string>>(secrets) ?? []
        );
        var spec = StackLoader.Load(deployment.RootDirectory, deployment.StackName, config);
        AddFilesOfRun(spec, resourcePrefix: "");
        return spec;
    }

    /// <summary>Adds what <c>sgctl deploy</c> has found: the rules to import, and other stacks' IDs.</summary>
    internal static void AddFilesOfRun(StackSpec spec, string resourcePrefix)
    {
        foreach (var (name, id) in FileOfRun<string>("SGCTL_LIVE_RULES"))
        {
            if (name.StartsWith(resourcePrefix, StringComparison.Ordinal))
            {
                spec.LiveRules[name[resourcePrefix.Length..]] = id;
            }
        }

        foreach (var (name, ids) in FileOfRun<string[]>("SGCTL_PEER_IDS"))
        {
            spec.PeerIds[name] = ids;
        }
    }

    private static Task<int>? DescribeIfAsked(Func<MockedProgram, Task> start) =>
        MockRun.Requested(Environment.GetEnvironmentVariable) is { } run ? Describe(run, start) : null;

    private static async Task<int> Describe(MockRun run, Func<MockedProgram, Task> start)
    {
        try
        {
            await start(new MockedProgram(run, mocks: null));
        }
        catch (RunException failure)
        {
            run.Failed(failure.Message);
        }
        catch (AggregateException failures)
        {
            run.Failed(failures.InnerExceptions[0].Message);
        }

        run.Answer();
        return 0;
    }

    // 'sgctl deploy' names these files for one run, so that a run that fails leaves nothing in the project.
    private static Dictionary<string, T> FileOfRun<T>(string variable) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } path
            ? JsonSerializer.Deserialize<Dictionary<string, T>>(File.ReadAllText(path)) ?? []
            : [];
}
