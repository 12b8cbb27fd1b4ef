using System.Text.Json;
using Infra.Core.Planning;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;
using Infra.Stacks.Live;

namespace Infra.Deploy.Engine;

/// <summary>Gives a stack with a program of the user's own what only Pulumi's state can tell of it.</summary>
internal static class ProgramState
{
    private static readonly string[] PeerInputs = ["cidrIpv4", "cidrIpv6", "prefixListId", "referencedSecurityGroupId"];

    /// <summary>The stack stays as it is where the state cannot be read.</summary>
    public static StackSpec Read(StackSpec spec, StackStates states) =>
        states.IfReadable(spec, spec) is { } state ? Add(spec, state) : spec;

    public static StackSpec Add(StackSpec spec, PulumiState state)
    {
        if (!spec.Loaded.Program.IsOwn || Neighbours.PlanOf(spec.ForReview()).Plan is not { } plan)
        {
            return spec;
        }

        var groups = (
            from own in plan.OwnGroups
            let held = state.Group(own.Aliases.Prepend(own.Key))
            where own.HasUnknownVpc && held?.Id is not null
            select (own.Key, Held: held)
        ).ToList();
        var byName = state.Resources.Where(held => held.IsRule).ToLookup(held => held.Name);
        var outputs = new Dictionary<string, Peer?>();
        foreach (var row in plan.Rules.Where(row => row.Rule.Peer.Variable is not null))
        {
            if (byName[row.Resource].FirstOrDefault() is { } held)
            {
                string? text = PeerInputs.Select(input => Input(held, input)).FirstOrDefault(one => one is not null);
                outputs[row.Rule.Peer.Variable!] = text is null ? null : Peer.Find(text);
            }
        }

        var deployed = new DeployedProgram(
            groups.ToDictionary(group => group.Key, group => group.Held.Id!),
            groups.Select(group => Input(group.Held, "vpcId")).Distinct().ToList() is [var only] ? only : null,
            outputs,
            state.ById.Select(same => same.Key).ToHashSet()
        );
        return spec.With(spec.Loaded.Program with { Deployed = deployed });
    }

    // A secret is an object, and gives null.
    private static string? Input(HeldResource held, string name) =>
        held.Json.Child("inputs")?.Child(name) is { ValueKind: JsonValueKind.String } text ? text.GetString() : null;
}
