using System.Text.Json.Nodes;

namespace Infra.TestSupport;

/// <summary>Makes the writes of <see cref="FakePulumi"/> in a <see cref="FakeEc2"/>, and notes their order.</summary>
public sealed class FakeWrites(FakeEc2 ec2)
{
    private readonly List<string> log = [];
    private int lastId = 1000;

    /// <summary>Is told of each write beforehand, and says whether EC2 refuses it.</summary>
    public Predicate<string> Refuses { get; set; } = _ => false;

    /// <summary>
    /// The writes since the last call: <c>+ web-dev ingress 443 10.0.0.0/8</c>, <c>- web-dev</c>, or for a prefix list
    /// its name and new entries.
    /// </summary>
    public string[] Take()
    {
        string[] taken = [.. log];
        log.Clear();
        return taken;
    }

    /// <summary>Gives the resource's ID. A component has none.</summary>
    internal string? Write(string op, string type, string? id, JsonNode inputs) =>
        type.Split(':')[^1] switch
        {
            _ when !type.StartsWith("aws:", StringComparison.Ordinal) => null,
            "SecurityGroup" => WriteGroup(op, id ?? FakeEc2.Id("sg", ++lastId), inputs),
            "SecurityGroupIngressRule" => WriteRule(op, id ?? FakeEc2.Id("sgr", ++lastId), inputs, isEgress: false),
            "SecurityGroupEgressRule" => WriteRule(op, id ?? FakeEc2.Id("sgr", ++lastId), inputs, isEgress: true),
            "ManagedPrefixList" => WriteList(op, id ?? FakeEc2.Id("pl", ++lastId), inputs),
            "VpcSecurityGroupRulesExclusive" when op != "delete" => RevokeOthers(inputs),
            _ => null,
        };

    private string RevokeOthers(JsonNode inputs)
    {
        string group = $"{inputs["securityGroupId"]}",
            kept = $"{inputs["ingressRuleIds"]}{inputs["egressRuleIds"]}";
        foreach (var rule in ec2.Rules.FindAll(rule => rule.GroupId == group && !kept.Contains(rule.Id)))
        {
            Note("delete", $"{NameOf(group)} {rule.From}, by exclusive");
            ec2.Rules.Remove(rule);
        }

        return group;
    }

    private string WriteGroup(string op, string id, JsonNode inputs)
    {
        bool isNamed = op == "delete" && ec2.Rules.Exists(rule => rule.Peer == id && rule.GroupId != id);
        Note(op, $"{inputs["name"]}", isNamed ? "DependencyViolation" : null);
        ec2.Groups.RemoveAll(group => group.Id == id);
        if (op != "delete")
        {
            ec2.Groups.Add(new FakeGroup(id, $"{inputs["name"]}", $"{inputs["description"]}"));
        }

        return id;
    }

    private string WriteRule(string op, string id, JsonNode inputs, bool isEgress)
    {
        var peer = inputs["cidrIpv4"] ?? inputs["cidrIpv6"] ?? inputs["prefixListId"];
        var rule = new FakeRule(
            id,
            $"{inputs["securityGroupId"]}",
            $"{inputs["ipProtocol"]}",
            (int?)inputs["fromPort"] ?? -1,
            (int?)inputs["toPort"] ?? -1,
            $"{peer ?? inputs["referencedSecurityGroupId"]}"
        )
        {
            IsEgress = isEgress,
            Description = (string?)inputs["description"],
        };
        string text = $"{NameOf(rule.GroupId)} {(isEgress ? "egress" : "ingress")} {rule.From} {NameOf(rule.Peer)}";
        Note(op, text, op == "create" && text.Contains("sg-") ? "InvalidGroup.NotFound" : null);
        ec2.Rules.RemoveAll(live => live.Id == id);
        if (op != "delete")
        {
            ec2.Rules.Add(rule);
        }

        return id;
    }

    private string WriteList(string op, string id, JsonNode inputs)
    {
        string[] entries = [.. inputs["entries"]!.AsArray().Select(entry => $"{entry!["cidr"]}")];
        Note(op, $"{inputs["name"]} {string.Join(' ', entries)}");
        ec2.PrefixLists.Remove(id);
        if (op != "delete")
        {
            ec2.PrefixLists[id] = new FakeList($"{inputs["name"]}", (int)inputs["maxEntries"]!, entries);
        }

        return id;
    }

    private string NameOf(string id) =>
        ec2.Groups.Find(group => group.Id == id)?.Name ?? ec2.PrefixLists.GetValueOrDefault(id)?.Name ?? id;

    private void Note(string op, string what, string? error = null)
    {
        string sign = op switch
        {
            "create" => "+",
            "delete" => "-",
            _ => "~",
        };
        if (error is not null || Refuses($"{sign} {what}"))
        {
            throw new InvalidOperationException($"EC2 refuses to {op} {what}: {error}");
        }

        log.Add($"{sign} {what}");
    }
}
