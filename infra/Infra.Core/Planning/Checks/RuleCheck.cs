namespace Infra.Core.Planning.Checks;

/// <summary>Warns of rules that are valid by themselves, and would not do what their row seems to say.</summary>
internal static class RuleCheck
{
    public static void Run(Plan plan, DiagnosticBag diagnostics)
    {
        bool hasSeveralVpcs = plan.Groups.Any(group => group.VpcId is not null);
        foreach (var rule in plan.Rules)
        {
            if (rule.Rule.Service.Protocol.IsIcmp && IcmpProblem(plan, rule.Rule) is { } problem)
            {
                diagnostics.Warn(
                    Codes.MatchesNothing,
                    rule.Location,
                    $"'{rule.Rule}' matches no packet, since {problem}"
                );
            }

            if (hasSeveralVpcs && rule.Rule.Peer.Kind == PeerKind.Group && rule.ImportId is null)
            {
                CheckVpcs(plan, rule, diagnostics);
            }
        }
    }

    private static string? IcmpProblem(Plan plan, Rule rule)
    {
        bool isV6 = rule.Service.Protocol == Protocol.IcmpV6;
        var weight = Quota.WeightOf(rule.Peer, plan);
        if ((isV6 ? weight.V6 : weight.V4) == 0)
        {
            return isV6 ? "icmpv6 is not used with IPv4: write icmp" : "icmp is not used with IPv6: write icmpv6";
        }

        int type = rule.Service.FromPort!.Value;
        if (type == (isV6 ? 8 : 128))
        {
            return $"{rule.Service.Protocol} has no type {type}: write 'ping' as the port";
        }

        return rule.Service.ToPort > LastCode(isV6, type)
            ? $"type {type} has no code {rule.Service.ToPort}: the two numbers are a type and a code, and not a "
                + "range. Write 'ping' as the port, or -1 for any code"
            : null;
    }

    // The highest code that IANA has assigned, for the types in common use.
    private static int LastCode(bool isV6, int type) =>
        (isV6, type) switch
        {
            (false, 0 or 4 or 8 or 10 or (>= 13 and <= 18)) or (true, 2 or (>= 128 and <= 137)) => 0,
            (false, 11) or (true, 3) => 1,
            (false, 12) => 2,
            (false, 5) => 3,
            (false, 3) => 15,
            (true, 138 or 100 or 101 or 200 or 201) or (false, 253 or 254) or (_, -1) => 255,
            _ => 16,
        };

    /// <summary>The group's VPC, or null where it may be any: the default VPC, or one from the program.</summary>
    private static string? VpcOf(Plan plan, string key)
    {
        var group = plan.Group(key);
        bool createsVpc = plan.Vpc.Cidr is not null;

        // A group that the stack created, and then adopted for its strays, has the ID of the stack's own VPC.
        bool mayBeReadopted = createsVpc && group is { ImportId: not null } && group.Name == $"{key}-{plan.Stack}";
        if (plan.OfOthers.ContainsKey(key) || mayBeReadopted)
        {
            return null;
        }

        return group?.VpcId ?? plan.Vpc.Id ?? (createsVpc ? "the stack's own VPC" : null);
    }

    private static void CheckVpcs(Plan plan, PlannedRule rule, DiagnosticBag diagnostics)
    {
        var (group, _, _, peer) = rule.Rule;
        if (
            plan.Group(peer.Value) is not null
            && VpcOf(plan, group) is { } own
            && VpcOf(plan, peer.Value) is { } other
            && own != other
        )
        {
            diagnostics.Warn(
                Codes.AcrossVpcs,
                rule.Location,
                $"'{group}' is in {own} and '{peer}' in {other}, so EC2 takes this rule only over a peering, or for "
                    + "ingress over a transit gateway with group references: connect the VPCs first, or use a range"
            );
        }
    }
}
