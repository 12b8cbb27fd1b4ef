using System.Collections.Concurrent;
using System.Collections.Immutable;
using Moq;
using Pulumi;
using Pulumi.Testing;

// Pulumi reads its configuration from the process's environment.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Infra.Components.Tests;

/// <summary>Stands in for Pulumi's engine, and records what a program registers.</summary>
internal sealed class Engine
{
    private readonly ConcurrentQueue<MockResourceArgs> registered = new();

    public Engine()
    {
        Mocks
            .Setup(mocks => mocks.NewResourceAsync(It.IsAny<MockResourceArgs>()))
            .ReturnsAsync(
                (MockResourceArgs resource) =>
                {
                    registered.Enqueue(resource);
                    var state = resource
                        .Inputs.SetItem("arn", $"arn:{resource.Name}")
                        .SetItem("availabilityZone", "us-east-1a");
                    return (string.IsNullOrEmpty(resource.Id) ? NewId(resource) : resource.Id, (object)state);
                }
            );
        Mocks
            .Setup(mocks => mocks.CallAsync(It.Is<MockCallArgs>(call => call.Token == "aws:ec2/getVpc:getVpc")))
            .ReturnsAsync(
                (MockCallArgs call) =>
                    new Dictionary<string, object>
                    {
                        ["id"] = call.Args.GetValueOrDefault("id", "vpc-default"),
                        ["cidrBlock"] = "172.31.0.0/16",
                    }
            );
    }

    /// <summary>In a preview, a new resource has no ID yet.</summary>
    public bool IsPreview { get; set; }

    public Mock<IMocks> Mocks { get; } = new();

    /// <summary>The options of each resource below a set, which the mocks do not show, by type and name.</summary>
    public ConcurrentDictionary<(string Type, string Name), ResourceOptions> Options { get; } = new();

    public IDictionary<string, object> Outputs { get; private set; }

    public MockResourceArgs[] All(string typeEnding) =>
        [
            .. registered
                .Where(resource =>
                    resource.Type.StartsWith("aws:", StringComparison.Ordinal)
                    && resource.Type.EndsWith(typeEnding, StringComparison.Ordinal)
                )
                .OrderBy(resource => resource.Name, StringComparer.Ordinal),
        ];

    public ImmutableDictionary<string, object> Inputs(string typeEnding, string name) =>
        All(typeEnding).Single(resource => resource.Name == name).Inputs;

    public CustomResourceOptions OptionsOf(string name) =>
        Options
            .Where(entry => entry.Key.Name == name)
            .Select(entry => entry.Value)
            .OfType<CustomResourceOptions>()
            .Single();

    /// <summary>Runs what <c>pulumi up</c> runs, with the configuration that Pulumi would pass.</summary>
    public Task Up(string root, Dictionary<string, object> settings, string secretKeys = "[]") =>
        Run(() => Outputs = StackProgram.Run(), root, settings, secretKeys);

    /// <summary>Registers one set, as a calling program would.</summary>
    public Task Register(Func<SecurityGroupSetArgs> args, bool protect = false) =>
        Run(() =>
        {
            var options = new ComponentResourceOptions { Protect = protect };
            options.ResourceTransformations.Add(resource =>
            {
                Options[(resource.Resource.GetResourceType(), resource.Resource.GetResourceName())] = resource.Options;
                return null;
            });
            return new Dictionary<string, object>
            {
                ["ruleIds"] = new SecurityGroupSet("set", args(), options).RuleIds,
            };
        });

    public static Task<T> ValueOf<T>(Input<T> input) =>
        Pulumi.Utilities.OutputUtilities.GetValueAsync(input.ToOutput());

    private string NewId(MockResourceArgs resource) => IsPreview ? null : $"id:{resource.Name}";

    public async Task Run(
        Func<IDictionary<string, object>> program,
        string root = ".",
        Dictionary<string, object> settings = null,
        string secretKeys = "[]"
    )
    {
        static string Json(object value) => value as string ?? System.Text.Json.JsonSerializer.Serialize(value);
        Environment.SetEnvironmentVariable(
            "PULUMI_CONFIG",
            Json((settings ?? []).ToDictionary(s => $"security-groups:{s.Key}", s => Json(s.Value)))
        );
        Environment.SetEnvironmentVariable("PULUMI_CONFIG_SECRET_KEYS", secretKeys);
        await Deployment.TestAsync(
            Mocks.Object,
            new TestOptions
            {
                ProjectName = "security-groups",
                StackName = "dev",
                RootDirectory = root,
                IsPreview = IsPreview,
            },
            program
        );
    }
}
