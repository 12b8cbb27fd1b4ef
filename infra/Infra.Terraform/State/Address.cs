using System.Text.RegularExpressions;

namespace Infra.Terraform.State;

/// <summary>One part of an address: <c>module.NAME[KEY]</c> or <c>TYPE.NAME[KEY]</c>.</summary>
internal sealed record AddressStep(string Kind, string Name, string? QuotedKey)
{
    public string Block => $"{Kind}.{Name}";
    public string? Key => QuotedKey?.Trim('"');

    public override string ToString() => QuotedKey is null ? Block : $"{Block}[{QuotedKey}]";
}

/// <summary>Takes the addresses of managed resources apart.</summary>
internal static partial class Address
{
    /// <summary>The modules, outermost first, and then the resource.</summary>
    public static List<AddressStep> Steps(string address) =>
        [
            .. Step()
                .Matches(address)
                .Select(step => new AddressStep(
                    step.Groups["kind"].Value,
                    step.Groups["name"].Value,
                    step.Groups["key"].Success ? step.Groups["key"].Value : null
                )),
        ];

    /// <summary>The address with no instance keys, as a <c>removed</c> block takes it.</summary>
    public static string Block(string address) => string.Join('.', Steps(address).Select(step => step.Block));

    /// <summary>The instance of the module that holds the resource. It is empty for the root.</summary>
    public static string Module(string address) => string.Join('.', Steps(address).SkipLast(1));

    public static string RemovedBlock(string block) =>
        $"\nremoved {{\n  from = {block}\n\n  lifecycle {{\n    destroy = false\n  }}\n}}\n";

    [GeneratedRegex("""(?<kind>[\w-]+)\.(?<name>[\w-]+)(\[(?<key>"(\\.|[^"\\])*"|[0-9]+)\])?""")]
    private static partial Regex Step();
}
