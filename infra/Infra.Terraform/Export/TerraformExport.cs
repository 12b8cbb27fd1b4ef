using System.Text.Json.Nodes;
using Infra.Core.Planning;
using Infra.Core.Reading.Files;
using Infra.Stacks.Live;
using Infra.Terraform.State;
using static Infra.Terraform.Export.TerraformDocument;

namespace Infra.Terraform.Export;

/// <summary>Writes a plan as Terraform JSON. The user supplies the provider block.</summary>
internal sealed class TerraformExport
{
    private readonly TerraformDocument document = new();
    private readonly Dictionary<string, string> groupIds = [];
    private readonly Dictionary<string, string> variables = [];
    private readonly Plan plan;
    private readonly DeployedIds? live;

    private TerraformExport(Plan plan, DeployedIds? live) => (this.plan, this.live) = (plan, live);

    /// <param name="plan">The stack.</param>
    /// <param name="live">What is deployed, where Terraform is to import that too.</param>
    public static string Write(Plan plan, DeployedIds? live = null) =>
        plan.IsIncomplete
            ? throw new InputException(
                Codes.HiddenValue,
                "the export would lack the settings that sgctl cannot read, and Terraform would delete what they "
                    + "declare: pass --config-json",
                plan.Spec.Loaded.Places.File
            )
            : new TerraformExport(plan, live).Write();

    private string Write()
    {
        string? vpcId = plan.Vpc.Cidr is { } range ? AddVpc(range) : plan.Vpc.Id;
        foreach (var list in plan.PrefixLists)
        {
            variables[list.Variable] = PrefixListExport.Add(document, list, live?.Lists.GetValueOrDefault(list.Key));
        }

        foreach (var group in plan.Groups)
        {
            AddGroup(group, vpcId);
        }

        var ruleIds = plan.Rules.Select(rule => KeyValuePair.Create(rule.Resource, AddRule(rule))).ToJson();
        foreach (var group in plan.Groups.Where(group => group.IsExclusive))
        {
            AddExclusive(group, ruleIds);
        }

        var profiles = plan.Roles.ToDictionary(role => role.Key, role => RoleExport.Add(document, role));
        foreach (var instance in plan.Instances)
        {
            InstanceExport.Add(document, instance, vpcId, groupIds, profiles);
        }

        document.Block(["output"], "group_ids", new() { ["value"] = groupIds.ToJson() });
        document.Block(["output"], "rule_ids", new() { ["value"] = ruleIds });
        return document.ToString();
    }

    private string AddVpc(Cidr range)
    {
        string address = document.Resource(
            "aws_vpc",
            "vpc",
            new()
            {
                ["cidr_block"] = range.ToString(),
                ["tags"] = Tags(plan.VpcTags),
                ["lifecycle"] = Lifecycle(plan.ProtectVpc, []),
            }
        );
        document.Track(address, live?.Vpc, []);
        return Reference(address, "id");
    }

    private void AddGroup(PlannedGroup group, string? vpcId)
    {
        if (group.ExistingId is { } id)
        {
            groupIds[group.Key] = id;
            return;
        }

        string address = document.Resource(
            TerraformNames.TypeOf(group),
            group.Key,
            new()
            {
                ["name"] = group.IsDefault ? null : Text(group.Name),
                ["description"] = group.IsDefault ? null : Text(group.Description),
                ["vpc_id"] = group.VpcId ?? vpcId ?? (group.IsDefault ? LookUpVpc("id") : null),
                ["tags"] = Tags(group.Tags),
                ["lifecycle"] = Lifecycle(group.Protect, group.IgnoreChanges),
            }
        );
        document.Track(address, group.ImportId ?? live?.Groups.GetValueOrDefault(group.Key), group.Aliases);
        groupIds[group.Key] = Reference(address, "id");
    }

    private string AddRule(PlannedRule rule)
    {
        rule = rule with { ImportId = rule.ImportId ?? live?.Rules.GetValueOrDefault(rule.Resource) };
        var peer = rule.Rule.Peer;
        string value = peer switch
        {
            { Kind: PeerKind.Group } => groupIds[peer.Value],
            { Variable: { } name } => Variable(name),
            _ => peer.Value,
        };
        // The kind of a secret shows only in its value.
        string? When(bool isKind, string pattern)
        {
            // The kind of a secret is known only to Terraform, which tells it by the pattern.
            if (peer.Kind == PeerKind.Unknown)
            {
                string expression = value["${".Length..^1];
                return $"${{can(regex(\"{pattern}\", {expression})) ? {expression} : null}}";
            }

            return isKind ? value : null;
        }

        string address = document.Resource(
            TerraformNames.TypeOf(rule.Rule),
            rule.Resource,
            new()
            {
                ["security_group_id"] = groupIds[rule.Rule.Group],
                ["ip_protocol"] = rule.Rule.Service.Protocol.ToString(),
                ["from_port"] = rule.FromPort,
                ["to_port"] = rule.ToPort,
                ["cidr_ipv4"] = When(peer.Kind == PeerKind.Ipv4, "[.]"),
                ["cidr_ipv6"] = When(peer.Kind == PeerKind.Ipv6, ":"),
                ["prefix_list_id"] = When(peer.Kind == PeerKind.PrefixList, "^pl-"),
                ["referenced_security_group_id"] = When(peer.Kind is PeerKind.Group or PeerKind.ExternalGroup, "sg-"),
                ["description"] = Text(rule.Description),
                ["tags"] = Tags(rule.Tags),
                ["lifecycle"] = Lifecycle(false, rule.IgnoreChanges),
            }
        );
        document.Track(address, rule.ImportId, rule.Aliases);
        return Reference(address, "id");
    }

    private void AddExclusive(PlannedGroup group, JsonObject ruleIds)
    {
        JsonArray Ids(Direction direction) =>
            plan
                .Rules.Where(rule => rule.Rule.Group == group.Key && rule.Rule.Direction == direction)
                .Select(rule => (string)ruleIds[rule.Resource]!)
                .ToJson();
        string address = document.Resource(
            TerraformNames.ExclusiveRules,
            group.Key,
            new()
            {
                ["security_group_id"] = groupIds[group.Key],
                ["ingress_rule_ids"] = Ids(Direction.Ingress),
                ["egress_rule_ids"] = Ids(Direction.Egress),
                // One end of a flow must not lose its old port before the other has its new one.
                ["depends_on"] = plan
                    .Rules.Select(rule => $"{TerraformNames.TypeOf(rule.Rule)}.{TerraformNames.Label(rule.Resource)}")
                    .ToJson(),
            }
        );
        document.Track(address, null, group.Aliases);
    }

    private string Variable(string name)
    {
        if (name == VariableNames.VpcCidr && !plan.Spec.DeferredVariables.ContainsKey(name))
        {
            return LookUpVpc("cidr_block");
        }

        if (!variables.ContainsKey(name))
        {
            document.Block(
                ["variable"],
                TerraformNames.Label(name),
                new() { ["type"] = "string", ["sensitive"] = true }
            );
        }

        return variables.GetValueOrDefault(name) ?? Reference("var", TerraformNames.Label(name));
    }

    private string LookUpVpc(string attribute)
    {
        document.Block(
            ["data", "aws_vpc"],
            "vpc",
            plan.Vpc.Id is { } id ? new JsonObject { ["id"] = id } : new() { ["default"] = true }
        );
        return Reference("data.aws_vpc.vpc", attribute);
    }
}
