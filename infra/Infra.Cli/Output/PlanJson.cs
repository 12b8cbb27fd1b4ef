using System.Text.Json;
using Infra.Core.Planning;

namespace Infra.Cli.Output;

/// <summary>The JSON of <c>sgctl preview</c>.</summary>
internal static class PlanJson
{
    public static void Write(Utf8JsonWriter json, Plan plan)
    {
        Write(json, plan, plan.Groups, plan.Rules);
        WriteOthers(json, plan);
    }

    public static void Write(
        Utf8JsonWriter json,
        Plan plan,
        IEnumerable<PlannedGroup> groups,
        IEnumerable<PlannedRule> rules
    )
    {
        json.WriteList("groups", groups, group =>
        {
            json.WriteString("key", group.Key);
            json.WriteString("resource", group.Key);
            json.WriteString("name", group.Name);
            json.WriteString("description", group.Description);
            json.WriteTags(group.Tags);
            json.WriteString("importId", group.ImportId);
            json.WriteString("vpcId", plan.VpcIdOf(group));
            json.WriteBoolean("protect", group.Protect);
            json.WriteTexts("aliases", group.Aliases);
            if (group.ExistingId is { } id)
            {
                json.WriteString("id", id);
            }

            if (group.IsExclusive)
            {
                json.WriteBoolean("exclusive", true);
            }
        });
        json.WriteList("rules", rules, rule =>
        {
            json.WriteString("resource", rule.Resource);
            json.WriteRule(rule.Rule);
            json.WriteString("name", rule.Spec.Name);
            json.WriteString("description", rule.Description);
            json.WriteString("importId", rule.ImportId);
            json.WriteTags(rule.Tags);
            json.WriteTexts("aliases", rule.Aliases);
            json.WriteLocation(rule.Location);
        });
    }

    private static void WriteOthers(Utf8JsonWriter json, Plan plan)
    {
        void Used<T>(string name, IReadOnlyList<T> items, Action<T> write)
        {
            if (items.Count > 0)
            {
                json.WriteList(name, items, write);
            }
        }

        Used("prefixLists", plan.PrefixLists, list =>
        {
            json.WriteString("key", list.Key);
            json.WriteString("name", list.Name);
            json.WriteString("addressFamily", list.AddressFamily);
            json.WriteNumber("maxEntries", list.MaxEntries);
            json.WriteList("entries", list.Entries, entry =>
            {
                json.WriteString("cidr", entry.Cidr);
                json.WriteString("description", entry.Description);
            });
            json.WriteTags(list.Tags);
        });
        Used("roles", plan.Roles, role =>
        {
            json.WriteString("key", role.Key);
            json.WriteString("name", role.Name);
            json.WritePropertyName("trustPolicy");
            json.WriteRawValue(role.TrustPolicy);
            json.WritePropertyName("policy");
            json.WriteRawValue(role.Policy ?? "null");
            json.WriteTags(role.Tags);
        });
        Used("instances", [.. plan.Instances.Select(instance => instance.Inputs)], instance =>
        {
            json.WriteString("key", instance.Key);
            json.WriteString("ami", instance.Ami);
            json.WriteString("type", instance.Type);
            json.WriteTexts("groups", instance.Groups);
            json.WriteString("role", instance.Role);
            json.WriteString("subnetId", instance.SubnetId);
            json.WriteString("subnetCidr", instance.SubnetCidr);
            json.WriteOptional("rootSize", instance.RootSize);
            json.WriteList("volumes", instance.Volumes, volume =>
            {
                json.WriteString("device", volume.Device);
                json.WriteNumber("size", volume.Size);
                json.WriteString("type", volume.Type);
                json.WriteBoolean("encrypted", volume.Encrypted);
                json.WriteOptional("iops", volume.Iops);
            });
            json.WriteTags(instance.Tags);
        });
    }
}
