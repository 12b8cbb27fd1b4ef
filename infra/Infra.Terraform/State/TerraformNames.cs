using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Infra.Core.Planning;

namespace Infra.Terraform.State;

/// <summary>Spells names and text for Terraform. The labels are in users' Terraform state.</summary>
internal static partial class TerraformNames
{
    public const string Group = "aws_security_group";
    public const string DefaultGroup = "aws_default_security_group";
    public const string IngressRule = "aws_vpc_security_group_ingress_rule";
    public const string EgressRule = "aws_vpc_security_group_egress_rule";
    public const string LegacyRule = "aws_security_group_rule";
    public const string ExclusiveRules = "aws_vpc_security_group_rules_exclusive";

    public static string TypeOf(PlannedGroup group) => group.IsDefault ? DefaultGroup : Group;

    public static string TypeOf(Rule rule) => rule.Direction == Direction.Ingress ? IngressRule : EgressRule;

    /// <summary>The name itself where Terraform allows it. Otherwise a hash keeps different names apart.</summary>
    public static string Label(string name)
    {
        string label = string.Concat(name.Select(c => char.IsAsciiLetterOrDigit(c) || c == '-' ? c : '_'));
        label = char.IsAsciiLetter(label[0]) ? label : "_" + label;
        return label == name
            ? name
            : $"{label}_{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)))[..10]}";
    }

    /// <summary>Text that Terraform does not read as a template. Doubling does not work after another mark.</summary>
    public static string Literal(string text) =>
        Marks().Replace(text, marks => marks.Length == 1 ? marks.Value + marks.Value : $"${{\"{marks.Value}\"}}");

    public static string Quoted(string text) => $"\"{Literal(Regex.Replace(text, @"[\\""]", @"\$0"))}\"";

    /// <summary>A block as <c>terraform fmt</c> would leave it, without the arguments that are null.</summary>
    public static string Block(string head, params (string Name, string? Value)[] all)
    {
        var arguments = all.Where(argument => argument.Value is not null).ToList();
        int width = arguments.Max(argument => argument.Name.Length);
        var lines = arguments.Select(argument => $"  {argument.Name.PadRight(width)} = {argument.Value}\n");
        return $"\n{head} {{\n{string.Concat(lines)}}}\n";
    }

    /// <summary>An object. Its keys and values are code already.</summary>
    public static string Map(IEnumerable<(string Key, string Value)> items) =>
        Enclosed("{ ", [.. items.Select(item => $"{item.Key} = {item.Value}")], " }");

    public static string List(IEnumerable<string> items) => Enclosed("[", [.. items], "]");

    /// <summary>A Pulumi property's name as an attribute: <c>fromPort</c> is <c>from_port</c>.</summary>
    public static string Attribute(string property) =>
        string.Concat(property.Select(c => char.IsAsciiLetterUpper(c) ? $"_{char.ToLowerInvariant(c)}" : $"{c}"));

    // The commas keep it valid where its lines are joined again.
    private static string Enclosed(string open, List<string> items, string close)
    {
        var lines = items.Select(item => $"    {item.Replace("\n", "\n  ", StringComparison.Ordinal)},\n");
        return items.Sum(item => item.Length) <= 70
            ? $"{open}{string.Join(", ", items)}{close}"
            : $"{open.Trim()}\n{string.Concat(lines)}  {close.Trim()}";
    }

    [GeneratedRegex(@"[$%]+(?=\{)")]
    private static partial Regex Marks();
}
