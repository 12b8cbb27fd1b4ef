using System.Text.Json;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Pulumi;

namespace Infra.Components;

/// <summary>The whole program for a project that keeps its groups in files and stack settings.</summary>
public static class StackProgram
{
    /// <summary>Deploys the current stack, and gives its outputs.</summary>
    public static IDictionary<string, object?> Run()
    {
        var spec = LoadSpec();
        var set = new SecurityGroupSet("security-groups", new SecurityGroupSetArgs(spec));
        var own = set.GroupIds.RemoveRange(spec.Groups.Where(group => group.Id is not null).Select(group => group.Key));
        var outputs = new Dictionary<string, object?> { ["groupIds"] = own, ["ruleIds"] = set.RuleIds };
        foreach (
            var (name, value) in new (string, object?)[]
            {
                ("vpcId", set.VpcId),
                ("prefixListIds", set.PrefixListIds.IsEmpty ? null : set.PrefixListIds),
                ("roleArns", set.RoleArns.IsEmpty ? null : set.RoleArns),
                ("instanceIds", set.InstanceIds.IsEmpty ? null : set.InstanceIds),
            }
        )
        {
            if (value is not null)
            {
                outputs[name] = value;
            }
        }

        return outputs;
    }

    /// <summary>The current stack's settings as Pulumi resolved them, with secrets and ESC values.</summary>
    public static StackSpec LoadSpec()
    {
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
        foreach (var (name, id) in FileOfRun<string>("SGCTL_LIVE_RULES"))
        {
            spec.LiveRules[name] = id;
        }

        foreach (var (name, ids) in FileOfRun<string[]>("SGCTL_PEER_IDS"))
        {
            spec.PeerIds[name] = ids;
        }

        return spec;
    }

    // 'sgctl deploy' names these files for one run, so that a run that fails leaves nothing in the project.
    private static Dictionary<string, T> FileOfRun<T>(string variable) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } path
            ? JsonSerializer.Deserialize<Dictionary<string, T>>(File.ReadAllText(path)) ?? []
            : [];
}
