using System.Runtime.CompilerServices;
using Infra.Core.Code;
using Infra.Core.Diagnostics;
using Infra.Core.Model;
using Infra.Core.Planning;
using Infra.Core.Spec;
using Pulumi;

namespace Infra.Components;

/// <summary>The inputs of a <see cref="SecurityGroupSet"/>. Its methods only add to the spec.</summary>
/// <param name="spec">The groups and rules so far.</param>
public sealed class SecurityGroupSetArgs(StackSpec spec)
{
    // The warning that a policy row waits for an output. WithCheck judges that row.
    private const string CheckedLater = "SG213";

    /// <summary>Starts with no groups, and takes none of the stack's settings: for a second set.</summary>
    public SecurityGroupSetArgs()
        : this(StackProgram.LoadSpec().NewSet()) { }

    /// <summary>All else that settings can say, such as tags, rule files and policy.</summary>
    public StackSpec Spec => spec;

    /// <summary>A VPC of the calling program, in place of the spec's.</summary>
    public Input<string>? VpcId { get; init; }

    /// <summary>Values of the calling program, for <c>${name}</c> and <c>Peer.FromVariable</c>.</summary>
    public IDictionary<string, DeferredValue> Variables { get; } = new Dictionary<string, DeferredValue>();

    /// <summary>Text before each resource's name, for a second set in one stack. Never change it afterwards.</summary>
    public string ResourcePrefix { get; init; } = "";

    /// <summary>What a run on mocks knows of this set, once it is planned.</summary>
    internal MockedSet? Mocked { get; private set; }

    /// <summary>Starts with the stack's settings and rule files, if it has any.</summary>
    /// <param name="vpcId">A VPC of the calling program, in place of the setting <c>vpc</c>.</param>
    public static SecurityGroupSetArgs FromStack(Input<string>? vpcId = null) =>
        new(StackProgram.LoadSpec()) { VpcId = vpcId };

    /// <summary>The group with this key. It is declared if the files and settings do not have it.</summary>
    public GroupRef Group(string key, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        spec.Group(key, file, line);

    /// <summary>Declares a group with settings of its own, such as a description.</summary>
    public GroupRef Group(GroupSpec group)
    {
        spec.Groups.Add(group);
        return spec.Group(group.Key, group.Location.File, group.Location.Line ?? 0);
    }

    /// <summary>An IPv4 range that is an output. The name stands for it in resource names, and in rows.</summary>
    public Peer Ipv4(string name, Input<string> range) => Add(name, DeferredValue.Ipv4(range));

    /// <summary>The same for an IPv6 range.</summary>
    public Peer Ipv6(string name, Input<string> range) => Add(name, DeferredValue.Ipv6(range));

    /// <summary>The same for the ID of a prefix list.</summary>
    public Peer PrefixList(string name, Input<string> id) => Add(name, DeferredValue.PrefixList(id));

    /// <summary>The same for the ID of a group that is not of this set.</summary>
    public Peer ExternalGroup(string name, Input<string> id) => Add(name, DeferredValue.Group(id));

    /// <exception cref="RunException">The input has errors. Going on would delete what is lacking.</exception>
    internal Plan Plan()
    {
        spec.Vpc = VpcId is null ? spec.Vpc : VpcSpec.Supplied;
        foreach (var (name, value) in Variables)
        {
            spec.DeferredVariables[name] = value.Kind;
        }

        if (MockedProgram.Current is { } mocked)
        {
            Mocked = mocked.Run.Add(spec, ResourcePrefix);
            return Mocked.Result.Plan ?? throw new RunException(string.Join('\n', Mocked.Result.Diagnostics));
        }

        StackProgram.AddFilesOfRun(spec, ResourcePrefix);
        var result = Planner.Plan(spec);
        var plan = result.Plan ?? throw new RunException(string.Join('\n', result.Diagnostics));
        var unset = spec.DeferredVariables.Keys.Except(Variables.Keys).Except(plan.Secrets.Keys).ToList();
        if (plan.IsIncomplete || unset.Count > 0 || (spec.Vpc == VpcSpec.Supplied && VpcId is null))
        {
            throw new RunException(
                $"Some values are not known ({string.Join(", ", unset.DefaultIfEmpty("settings or the VPC"))}): "
                    + "start from SecurityGroupSetArgs.FromStack(), and pass outputs with its methods, such as Ipv4."
            );
        }

        foreach (var warning in result.Diagnostics.Where(found => found.Code != CheckedLater))
        {
            Log.Warn(warning.ToString());
        }

        return plan;
    }

    /// <summary>An output that fails, before any rule has it, if its value breaks the policy.</summary>
    internal Input<string> WithCheck(string name)
    {
        string Checked(string value) =>
            Planner.CheckOutput(spec, name, value) is { Count: > 0 } errors
                ? throw new RunException(string.Join<Diagnostic>('\n', errors))
                : value;
        return Mocked is null ? Variables[name].Value.Apply(Checked) : Variables[name].Value;
    }

    private Peer Add(string name, DeferredValue value) =>
        Variables.TryAdd(name, value)
            ? Peer.FromVariable(name)
            : throw new RunException($"Two outputs are named '{name}': reuse the first one's peer, or rename one.");
}
