using System.Text.Json;
using Infra.Core.Reading.Files;
using Infra.Stacks.Live;

namespace Infra.Terraform.State;

/// <summary>One instance of a group or rule resource. No values of other resources are kept.</summary>
internal sealed record StateResource(string Address, string Type, LiveGroup? Group, List<LiveRule> Rules)
{
    /// <summary>The group that the resource is, or gives rules to.</summary>
    public required string GroupId { get; init; }

    /// <summary>The region in a group's ARN.</summary>
    public string? Region { get; init; }

    public string? Arn { get; init; }

    /// <summary>Whether it has a <c>region</c> of its own, as with version 6 of the provider.</summary>
    public bool HasRegionArgument { get; init; }

    /// <summary>The alias of its provider, where the root module configures that.</summary>
    public string? ProviderAlias { get; init; }

    public string Block => field ??= State.Address.Block(Address);

    public List<AddressStep> Steps => field ??= State.Address.Steps(Address);

    public static bool IsGroup(string type) => type is TerraformNames.Group or TerraformNames.DefaultGroup;

    public static bool IsOurs(string type) =>
        IsGroup(type)
        || type
            is TerraformNames.LegacyRule
                or TerraformNames.IngressRule
                or TerraformNames.EgressRule
                or TerraformNames.ExclusiveRules;

    public static StateResource Read(string address, string type, JsonElement values) =>
        ReadRules(address, type, values) with
        {
            Arn = values.Text("arn"),
            HasRegionArgument = values.Text("region") is not null,
            Region = values.Text("region")
                ?? (IsGroup(type) ? values.Text("arn")?.Split(':').ElementAtOrDefault(3) : null),
        };

    private static StateResource ReadRules(string address, string type, JsonElement values)
    {
        string id = AwsId.Require("sg", values.RequiredText(IsGroup(type) ? "id" : "security_group_id"), Codes.Syntax);
        if (type == TerraformNames.ExclusiveRules)
        {
            return new StateResource(address, type, null, []) { GroupId = id };
        }

        if (!IsGroup(type))
        {
            bool isLegacy = type == TerraformNames.LegacyRule;
            bool isEgress = isLegacy ? values.RequiredText("type") == "egress" : type == TerraformNames.EgressRule;
            var direction = isEgress ? Direction.Egress : Direction.Ingress;
            var rules = isLegacy ? Blocks(values, id, direction) : [Standalone(values, id, direction)];
            return new StateResource(address, type, null, [.. rules]) { GroupId = id };
        }

        var group = new LiveGroup(
            id,
            values.Text("name") ?? "",
            values.Text("description") ?? "",
            values.Text("vpc_id"),
            Tags(values)
        );
        return new StateResource(
            address,
            type,
            group,
            [
                .. values.Items("ingress").SelectMany(block => Blocks(block, id, Direction.Ingress)),
                .. values.Items("egress").SelectMany(block => Blocks(block, id, Direction.Egress)),
            ]
        )
        {
            GroupId = id,
        };
    }

    /// <summary>
    /// The peers of an inline block or an <c>aws_security_group_rule</c>, as its import ID spells them.
    /// </summary>
    public static IEnumerable<string> Sources(JsonElement block)
    {
        IEnumerable<string> List(string name) => block.Items(name).Select(item => item.GetString() ?? "");
        return
        [
            .. List("cidr_blocks"),
            .. List("ipv6_cidr_blocks"),
            .. List("prefix_list_ids"),
            .. List("security_groups"),
            .. new[] { block.Flag("self") ? "self" : block.Text("source_security_group_id") }.OfType<string>(),
        ];
    }

    private static IEnumerable<LiveRule> Blocks(JsonElement block, string groupId, Direction direction)
    {
        var service = LiveRule.ServiceOf(
            block.RequiredText("protocol"),
            block.Number("from_port"),
            block.Number("to_port")
        );
        return Sources(block)
            .Where(source => source != "")
            .Select(source =>
                LiveRule.Of(groupId, direction, service, source == "self" ? groupId : source, block.Text("description"))
            );
    }

    private static LiveRule Standalone(JsonElement rule, string groupId, Direction direction) =>
        LiveRule.Of(
            groupId,
            direction,
            LiveRule.ServiceOf(rule.RequiredText("ip_protocol"), rule.Number("from_port"), rule.Number("to_port")),
            rule.Text("cidr_ipv4")
                ?? rule.Text("cidr_ipv6")
                ?? rule.Text("prefix_list_id")
                ?? rule.RequiredText("referenced_security_group_id"),
            rule.Text("description")
        ) with
        {
            Id = rule.Text("id"),
            Tags = Tags(rule),
        };

    // The provider's default tags are in tags_all alone.
    private static IReadOnlyDictionary<string, string> Tags(JsonElement values) =>
        LiveGroup.Settable(TagSet.Merge(values.TextMap("tags_all"), values.TextMap("tags")));
}
