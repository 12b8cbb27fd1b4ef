using Infra.Core.Planning;
using Infra.Core.Spec;
using Pulumi;

namespace Infra.Components;

/// <summary>The inputs of a <see cref="SecurityGroupSet"/>.</summary>
/// <param name="spec">The groups and rules, built in code or loaded with <see cref="StackProgram.LoadSpec"/>.</param>
public sealed class SecurityGroupSetArgs(StackSpec spec)
{
    /// <summary>A VPC of the calling program, in place of the spec's.</summary>
    public Input<string>? VpcId { get; init; }

    /// <summary>Values of the calling program, for <c>${name}</c> and <c>Peer.FromVariable</c>.</summary>
    public IDictionary<string, DeferredValue> Variables { get; } = new Dictionary<string, DeferredValue>();

    /// <summary>Text before each resource's name, for a second set in one stack. Never change it afterwards.</summary>
    public string ResourcePrefix { get; init; } = "";

    /// <exception cref="RunException">The input has errors. Going on would delete what is lacking.</exception>
    internal Plan Plan()
    {
        spec.Vpc = VpcId is null ? spec.Vpc : VpcSpec.Supplied;
        foreach (var (name, value) in Variables)
        {
            spec.DeferredVariables[name] = value.Kind;
        }

        var result = Planner.Plan(spec);
        var plan = result.Plan ?? throw new RunException(string.Join('\n', result.Diagnostics));
        var unset = spec.DeferredVariables.Keys.Except(Variables.Keys).Except(plan.Secrets.Keys).ToList();
        if (plan.IsIncomplete || unset.Count > 0 || (spec.Vpc == VpcSpec.Supplied && VpcId is null))
        {
            throw new RunException(
                $"Some values are not known ({string.Join(", ", unset.DefaultIfEmpty("settings or the VPC"))}): "
                    + "load the stack with StackProgram.LoadSpec, and pass deferred values in Variables and VpcId."
            );
        }

        foreach (var warning in result.Diagnostics)
        {
            Log.Warn(warning.ToString());
        }

        return plan;
    }
}
