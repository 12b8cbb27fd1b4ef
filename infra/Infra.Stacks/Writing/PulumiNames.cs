using Infra.Core.Spec;

namespace Infra.Stacks.Writing;

/// <summary>The types and URNs by which Pulumi knows the stack's resources.</summary>
internal static class PulumiNames
{
    public const string Group = "aws:ec2/securityGroup:SecurityGroup";
    public const string DefaultGroup = "aws:ec2/defaultSecurityGroup:DefaultSecurityGroup";
    public const string IngressRule = "aws:vpc/securityGroupIngressRule:SecurityGroupIngressRule";
    public const string EgressRule = "aws:vpc/securityGroupEgressRule:SecurityGroupEgressRule";
    public const string Exclusive = "aws:ec2/vpcSecurityGroupRulesExclusive:VpcSecurityGroupRulesExclusive";
    public const string PrefixList = "aws:ec2/managedPrefixList:ManagedPrefixList";
    public const string Instance = "aws:ec2/instance:Instance";
    public const string Stack = "pulumi:pulumi:Stack";
    public const string Vpc = "aws:ec2/vpc:Vpc";
    public const string Set = "security-groups:index:SecurityGroupSet";
    public const string Guard = "security-groups:index:Guard";

    /// <summary>The output in which a set records the rules that it declares.</summary>
    public const string RulesByFile = "rulesByFile";

    private const string Parents = Set + "$security-groups:index:SecurityGroup";

    /// <summary>The URN of a rule in the one-line program. A program of its own may nest or prefix it.</summary>
    public static string RuleUrn(StackSpec spec, Direction direction, string name) =>
        $"urn:pulumi:{spec.Stack}::{spec.Loaded.Project}::{Parents}$"
        + $"{(direction == Direction.Ingress ? IngressRule : EgressRule)}::{name}";

    public static string StackOf(string urn) => urn.Split("::")[0].Split(':')[^1];

    public static string? ProjectOf(string urn) => urn.Split("::").ElementAtOrDefault(1);

    public static string TypeOf(string urn) =>
        urn.Split("::") is [_, _, var types, _, ..] ? types.Split('$')[^1] : throw new FormatException();

    public static bool IsProvider(string urn) => TypeOf(urn).StartsWith("pulumi:providers:", StringComparison.Ordinal);

    public static string NameOf(string urn) => urn.Split("::", 4)[^1];

    public static string RenameCommand(StackSpec spec, string urn, string name) =>
        $"pulumi state rename {Shell.Quote(urn)} {Shell.Quote(name)} --stack {Shell.Quote(spec.Loaded.FullName)}";
}
