using System.Text.Json;
using System.Text.Json.Nodes;
using Infra.Core.Model;
using Infra.Core.Planning;

namespace Infra.TestSupport;

/// <summary>The groups, rules, prefix lists and guards that the components register for a plan.</summary>
/// <param name="project">The project's name.</param>
/// <param name="plan">The stack.</param>
/// <param name="state">Gives the IDs. A run adds to it between one resource and the next.</param>
internal sealed class FakeProgram(string project, Plan plan, List<JsonObject> state)
{
    private const string Unknown = "04da6b54-80e4-46f7-96ec-b56ff0331ba9",
        Set = "security-groups:index:SecurityGroupSet",
        Component = Set + "$security-groups:index:SecurityGroup",
        InGroup = Component + "$",
        Group = InGroup + "aws:ec2/securityGroup:SecurityGroup",
        Exclusive = InGroup + "aws:ec2/vpcSecurityGroupRulesExclusive:VpcSecurityGroupRulesExclusive",
        List = Set + "$security-groups:index:PrefixList$aws:ec2/managedPrefixList:ManagedPrefixList";

    public IEnumerable<JsonObject> Register()
    {
        var rulesByFile = plan.RulesByFile.ToDictionary(file => file.Key, file => file.ToList());
        yield return Resource("pulumi:pulumi:Stack", $"{project}-{plan.Stack}", new { });
        yield return Resource("pulumi:providers:aws", "default", new { region = "us-east-1", version = "7.37.0" });
        var set = Resource(Set, "security-groups", new { });
        set["outputs"] = JsonSerializer.SerializeToNode(new { rulesByFile });
        yield return set;
        foreach (var list in plan.PrefixLists)
        {
            var entries = list.Entries.Select(entry => new { cidr = entry.Cidr });
            var (name, addressFamily, maxEntries) = (list.Name, list.AddressFamily, list.MaxEntries);
            yield return Resource(List, list.Key, new { name, addressFamily, maxEntries, entries });
        }

        foreach (var group in plan.Groups)
        {
            yield return Resource(Component, group.Key, new { });
        }

        foreach (var group in plan.Groups.Where(group => group.ExistingId is null))
        {
            var inputs = new { name = group.Name, description = group.Description, vpcId = FakeEc2.VpcId };
            yield return Resource(Group, group.Key, inputs, group.ImportId, group.Protect);
        }

        foreach (var rule in plan.Rules)
        {
            var inputs = Inputs(rule);
            var resource = Resource(TypeOf(rule), rule.Resource, inputs, rule.ImportId);
            var used = state.Where(held => held["id"] is { } id && inputs.ContainsValue($"{id}"));
            resource["dependencies"] = JsonSerializer.SerializeToNode(used.Select(held => $"{held["urn"]}"));
            resource["parent"] = Urn(Component, rule.Rule.Group);
            yield return resource;
        }

        foreach (var group in plan.Groups.Where(group => group.IsExclusive))
        {
            string key = group.Key;
            IEnumerable<string> Ids(Direction direction) =>
                from rule in plan.Rules
                where rule.Rule.Group == key && rule.Rule.Direction == direction
                select IdOf(TypeOf(rule), rule.Resource);
            var (ingressRuleIds, egressRuleIds) = (Ids(Direction.Ingress), Ids(Direction.Egress));
            var inputs = new { securityGroupId = GroupId(group.Key), ingressRuleIds, egressRuleIds };
            yield return Resource(Exclusive, group.Key, inputs);
        }

        var urns = plan.Rules.ToDictionary(rule => rule.Resource, rule => Urn(TypeOf(rule), rule.Resource));
        foreach (var (group, rules) in plan.Guards.Select(guard => (guard.Group, guard.Rules)))
        {
            var guard = Resource(InGroup + "security-groups:index:Guard", group.Key, new { }, null, group.Protect);
            guard["dependencies"] = JsonSerializer.SerializeToNode(rules.Select(rule => urns[rule]));
            yield return guard;
        }
    }

    public JsonNode Outputs()
    {
        var groupIds = plan
            .Groups.Where(group => group.ExistingId is null)
            .ToDictionary(group => group.Key, group => GroupId(group.Key))
            .Concat(plan.Retired.ToDictionary(key => key.Key, key => GroupId(key.Value)))
            .ToDictionary();
        var ruleIds = plan.Rules.ToDictionary(rule => rule.Resource, rule => IdOf(TypeOf(rule), rule.Resource));
        return JsonSerializer.SerializeToNode(new { groupIds, ruleIds })!;
    }

    private static string TypeOf(PlannedRule rule) =>
        $"{InGroup}aws:vpc/securityGroup{rule.Rule.Direction}Rule:SecurityGroup{rule.Rule.Direction}Rule";

    private Dictionary<string, object?> Inputs(PlannedRule rule)
    {
        var peer = rule.Rule.Peer;
        var (input, value) = peer.Kind switch
        {
            PeerKind.Ipv4 => ("cidrIpv4", peer.Value),
            PeerKind.Ipv6 => ("cidrIpv6", peer.Value),
            PeerKind.PrefixList => ("prefixListId", ListId(peer)),
            PeerKind.Group => ("referencedSecurityGroupId", GroupId(peer.Value)),
            _ => ("referencedSecurityGroupId", peer.Value),
        };
        var inputs = new Dictionary<string, object?>
        {
            ["securityGroupId"] = GroupId(rule.Rule.Group),
            ["ipProtocol"] = $"{rule.Rule.Service.Protocol}",
            ["fromPort"] = rule.FromPort,
            ["toPort"] = rule.ToPort,
            ["description"] = rule.Description,
            [input] = value,
        };
        return inputs.Where(item => item.Value is not null).ToDictionary();
    }

    private string GroupId(string key)
    {
        var group = plan.Groups.Single(group => group.Key == key);
        return group.ExistingId ?? group.ImportId ?? IdOf(Group, key);
    }

    private string ListId(Peer peer) =>
        plan.PrefixLists.FirstOrDefault(list => list.Variable == peer.Variable) is { } own
            ? IdOf(List, own.Key)
            : peer.Value;

    private string IdOf(string types, string name) =>
        (string?)state.Find(held => $"{held["urn"]}" == Urn(types, name))?["id"] ?? Unknown;

    private string Urn(string types, string name) => $"urn:pulumi:{plan.Stack}::{project}::{types}::{name}";

    private string? ParentOf(string types, string name)
    {
        if (types.StartsWith(InGroup, StringComparison.Ordinal))
        {
            return Urn(Component, name);
        }

        return types.Contains('$') ? Urn(Set, "security-groups") : null;
    }

    private JsonObject Resource(string types, string name, object inputs, string? import = null, bool protect = false)
    {
        string type = types.Split('$')[^1];
        return new JsonObject
        {
            ["urn"] = Urn(types, name),
            ["type"] = type,
            ["parent"] = ParentOf(types, name),
            ["custom"] = type.Split(':').Contains("aws"),
            ["inputs"] = JsonSerializer.SerializeToNode(inputs),
            ["importID"] = import,
            ["protect"] = protect,
        };
    }
}
