using System.Text;

namespace Infra.Benchmarks;

/// <summary>The inputs that are measured. They are the same on every run.</summary>
internal static class Workload
{
    /// <summary>The usual Terraform for a rule file: <c>csvdecode</c> and <c>for_each</c>.</summary>
    public const string Module =
        """
            locals {
              rows = csvdecode(file("rules.csv"))
            }
            resource "aws_security_group" "group" {
              for_each = toset(local.rows[*].resource_name)
              name     = each.key
            }
            """ + "\n";

    /// <summary>
    /// Rows that all hold: a quarter each for the internet, a range, a pattern of groups and a flow that is needed.
    /// </summary>
    public static string Policy(int count, int groups) =>
        "from,to,traffic,except,expect,reason\n"
        + string.Concat(
            Enumerable
                .Range(0, count)
                .Select(i =>
                    (i % 4) switch
                    {
                        0 => $"internet,*,all,tcp/{i},deny,r\n",
                        1 => $"192.0.{i % 256}.0/24,*,all,,deny,r\n",
                        2 => $"g{i % 10}*,*,udp,,deny,r\n",
                        _ => $"g{i % groups},g{(i + 1) % groups},tcp/1024,,allow,r\n",
                    }
                )
        );

    public static string RuleResource(string direction) =>
        $$"""
            resource "aws_vpc_security_group_{{direction}}_rule" "rule" {
              for_each                     = { for row in local.rows : row.name => row if row.type == "{{direction}}" }
              security_group_id            = aws_security_group.group[each.value.resource_name].id
              description                  = each.value.description
              cidr_ipv4                    = each.value.cidr_ipv4 == "" ? null : each.value.cidr_ipv4
              referenced_security_group_id = try(aws_security_group.group[each.value.source_group].id, null)
              ip_protocol                  = each.value.ip_protocol
              from_port                    = each.value.from_port
              to_port                      = each.value.to_port
              tags                         = { Name = each.key }
            }

            """;

    /// <summary>
    /// Half of each group's rules are egress. One in five names a neighbouring group, which has the other end.
    /// In the changed form, one rule in ten has a wider port range.
    /// </summary>
    public static string Rules(int count, int perGroup, bool isChanged = false)
    {
        var csv = new StringBuilder(
            "resource_name,type,name,description,cidr_ipv4,source_group,ip_protocol,from_port,to_port\n"
        );
        int groups = count / perGroup;
        for (int i = 0; i < count; i++)
        {
            int group = i / perGroup,
                slot = i % perGroup / 2,
                port = 1024 + (slot % 6000 * 10);
            bool isEgress = i % 2 == 1;
            string peer =
                slot % 5 == 0 && slot < 6000
                    ? $",g{(group + (isEgress ? 1 : groups - 1)) % groups}"
                    : $"10.{(byte)(i >> 16)}.{(byte)(i >> 8)}.{(byte)i}/32,";
            int last = isChanged && i % 10 == 2 ? port + 1 : port;
            csv.Append(
                null,
                $"g{group},{(isEgress ? "egress" : "ingress")},r{i},Rule {i} of the service,{peer},tcp,{port},{last}\n"
            );
        }

        return csv.ToString();
    }
}
