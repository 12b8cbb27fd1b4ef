using System.Text.Json.Serialization;
using Infra.Core.Instances;
using Infra.Core.Planning;
using Infra.Core.PrefixLists;
using Infra.Core.Roles;

namespace Infra.Cli.Json;

/// <summary>The JSON of <c>sgctl preview</c>.</summary>
internal sealed record PlanJson(IEnumerable<GroupJson> Groups, IEnumerable<PlannedRuleJson> Rules)
{
    public static PlanJson Of(Plan plan, IEnumerable<PlannedGroup> groups, IEnumerable<PlannedRule> rules) =>
        new(groups.Select(group => new GroupJson(group, plan)), rules.Select(rule => new PlannedRuleJson(rule)));

    public static JsonFields Of(Plan plan) =>
        new(
            Of(plan, plan.Groups, plan.Rules),
            plan.PrefixLists.Count == 0 ? null : new ListsJson(plan.PrefixLists.Select(list => new ListJson(list))),
            plan.Roles.Count == 0 ? null : new RolesJson(plan.Roles.Select(role => new RoleJson(role))),
            plan.Instances.Count == 0 ? null : new InstancesJson(plan.Instances.Select(InstanceJson.Of))
        );
}

internal sealed class GroupJson(PlannedGroup group, Plan plan)
{
    public string Key => group.Key;
    public string Resource => group.Key;
    public string Name => group.Name;
    public string Description => group.Description;
    public IReadOnlyDictionary<string, string> Tags => group.Tags;
    public string? ImportId => group.ImportId;
    public string? VpcId => plan.VpcIdOf(group);
    public bool Protect => group.Protect;
    public IEnumerable<string> Aliases => group.Aliases;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public string? Id => group.ExistingId;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Exclusive => group.IsExclusive;
}

// A plan may have a hundred thousand rules, so this is one class, and not fields put together.
internal sealed class PlannedRuleJson(PlannedRule rule)
{
    public string Resource => rule.Resource;
    public string Group => rule.Rule.Group;
    public string Direction => rule.Rule.Direction.Name();
    public string Protocol => rule.Rule.Service.Protocol.ToString();
    public int? FromPort => rule.Rule.Service.FromPort;
    public int? ToPort => rule.Rule.Service.ToPort;
    public string PeerKind => PeerJson.NameOf(rule.Rule.Peer.Kind);
    public string Peer => rule.Rule.Peer.ToString();
    public string? Name => rule.Spec.Name;
    public string? Description => rule.Description;
    public string? ImportId => rule.ImportId;
    public IReadOnlyDictionary<string, string> Tags => rule.Tags;
    public IEnumerable<string> Aliases => rule.Aliases;
    public string File => rule.Location.File;
    public int? Line => rule.Location.Line;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public string? Sheet => rule.Location.Sheet;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public string? Expires => Wording.Day(rule.Spec.Expires);
}

internal sealed record ListsJson(IEnumerable<ListJson> PrefixLists);

internal sealed class ListJson(PlannedPrefixList list)
{
    public string Key => list.Key;
    public string Name => list.Name;
    public string AddressFamily => list.AddressFamily;
    public int MaxEntries => list.MaxEntries;
    public IEnumerable<EntryJson> Entries => list.Entries.Select(entry => new EntryJson(entry.Cidr, entry.Description));
    public IReadOnlyDictionary<string, string> Tags => list.Tags;
}

internal sealed record EntryJson(string Cidr, string? Description);

internal sealed record RolesJson(IEnumerable<RoleJson> Roles);

internal sealed class RoleJson(PlannedRole role)
{
    public string Key => role.Key;
    public string Name => role.Name;

    [JsonConverter(typeof(RawJson))]
    public string TrustPolicy => role.TrustPolicy;

    [JsonConverter(typeof(RawJson))]
    public string? Policy => role.Policy;
    public IReadOnlyDictionary<string, string> Tags => role.Tags;
}

internal sealed record InstancesJson(IEnumerable<InstanceJson> Instances);

internal sealed class InstanceJson(InstanceSpec instance)
{
    public string Key => instance.Key;
    public string Ami => instance.Ami;
    public string Type => instance.Type;
    public IEnumerable<string> Groups => instance.Groups;
    public string? Role => instance.Role;
    public string? SubnetId => instance.SubnetId;
    public string? SubnetCidr => instance.SubnetCidr;
    public int? RootSize => instance.RootSize;
    public IEnumerable<VolumeJson> Volumes =>
        instance.Volumes.Select(disk => new VolumeJson(disk.Device, disk.Size, disk.Type, disk.Encrypted, disk.Iops));
    public IReadOnlyDictionary<string, string> Tags => instance.Tags;

    public static InstanceJson Of(PlannedInstance planned) => new(planned.Inputs);
}

internal sealed record VolumeJson(string Device, int Size, string Type, bool Encrypted, int? Iops);
