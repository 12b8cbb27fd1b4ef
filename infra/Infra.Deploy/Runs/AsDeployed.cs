using System.Text.Json;
using Infra.Core.Planning;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;
using Infra.Deploy.Engine;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Runs;

/// <summary>
/// Tells without a preview that the starter's program has nothing to do. The plan and Pulumi's state are each written
/// as a set of lines, such as <c>rule web-ingress-tcp-443-0.0.0.0/0 HTTPS</c>. The stack is unchanged if the two sets
/// are equal, and EC2 has exactly the plan's rules.
/// Whatever cannot be compared counts as a difference. That is safe, since it only costs a preview.
/// </summary>
internal sealed class AsDeployed(Plan plan, PulumiState state, ILiveSource live)
{
    // The provider adds these to its inputs by itself.
    private static readonly string[] ProviderDefaults =
    [
        "region",
        "version",
        "skipCredentialsValidation",
        "skipMetadataApiCheck",
        "skipRegionValidation",
    ];

    public bool Holds(string providerVersion) =>
        CanCompare()
        && HasProvider(providerVersion)
        && Wanted().ToHashSet().SetEquals(state.Resources.SelectMany(Lines))
        && IsLive();

    private bool CanCompare() =>
        plan is { IsIncomplete: false, IsPending: false, Waiting: [], Roles: [], Instances: [] }
        && plan.Spec.DeferredVariables.Count == 0
        && state.Pending.Count == 0
        && !state.Resources.Exists(held =>
            held.IsLeaving
            || held.Json.Flag("pendingReplacement")
            || held.Json.Flag("taint")
            || held.Json.Items("initErrors").Any()
        );

    private bool HasProvider(string version)
    {
        if (state.Resources.FindAll(held => PulumiNames.IsProvider(held.Urn)) is not [var provider])
        {
            return false;
        }

        var inputs = provider.Json.Properties("inputs").ToDictionary(input => input.Name, input => $"{input.Value}");
        var settings = plan
            .Spec.Loaded.Written.Where(setting => setting.Key.StartsWith("aws:", StringComparison.Ordinal))
            .ToDictionary(setting => setting.Key["aws:".Length..], setting => setting.Value.Value);

        // Pulumi gives a provider a map or a list as JSON text.
        bool IsSet(string name) =>
            inputs.TryGetValue(name, out string? text)
            && Text(settings[name]) == (text is ['{' or '[', ..] ? Text(JsonValues.Parse(text, name)) : text);
        return inputs.GetValueOrDefault("version") == version
            && inputs.GetValueOrDefault("region") == live.Region
            && settings.Keys.All(IsSet)
            && inputs.Keys.Except(settings.Keys).Except(ProviderDefaults).All(name => name is ['_', '_', ..]);
    }

    private static string Text(Setting value) =>
        value.Ciphertext ?? value.Scalar ?? Joined(value.Members().Select(item => $"{item.Key}={Text(item.Value)};"));

    private IEnumerable<string> Wanted()
    {
        if (plan.Vpc.Cidr is { } range)
        {
            yield return $"vpc {plan.ProtectVpc} {range} {TagSet.Format(plan.VpcTags)}";
        }

        foreach (var group in plan.OwnGroups)
        {
            string labels = group.IsDefault ? "|" : $"{group.Name}|{group.Description}";
            yield return $"group {group.Key} {group.Protect} {labels} {TagSet.Format(group.Tags)}";
        }

        foreach (var guard in plan.Guards)
        {
            yield return $"guard {guard.Group.Key} {guard.Group.Protect} {Joined(guard.Rules)}";
        }

        foreach (var group in plan.Groups.Where(group => group.IsExclusive))
        {
            var rules = plan.Rules.Where(rule => rule.Rule.Group == group.Key);
            yield return $"exclusive {group.Key} {Joined(rules.Select(rule => rule.Resource))}";
        }

        foreach (var rule in plan.Rules)
        {
            yield return $"rule {rule.Resource} {rule.Description} {TagSet.Format(rule.Tags)}";
        }

        foreach (var list in plan.PrefixLists)
        {
            string entries = Joined(list.Entries.Select(entry => $"{entry}"));
            yield return $"list {list.Key} {list.Name} {list.MaxEntries} {entries} {TagSet.Format(list.Tags)}";
        }

        yield return $"files {Joined(plan.RulesByFile.Select(file => $"{file.Key}: {Joined(file)}"))}";
        var keys = plan.OwnGroups.Select(group => group.Key).Concat(plan.Retired.Keys);
        yield return $"outputs {Joined(keys)} {Joined(plan.Rules.Select(rule => rule.Resource))}";
    }

    private IEnumerable<string> Lines(HeldResource held)
    {
        var inputs = new PreviewResource(held.Id, held.Json.Child("inputs") ?? JsonElement.Parse("{}"));
        string tags = TagSet.Format(inputs.Inputs.TextMap("tags"));
        bool protect = held.Json.Flag("protect");
        string Output(string name) => Joined(held.Json.Child("outputs")?.Properties(name).Select(id => id.Name) ?? []);
        switch (held.Type)
        {
            case PulumiNames.Vpc:
                return [$"vpc {protect} {inputs.Known("cidrBlock")} {tags}"];
            case PulumiNames.Group:
                return [$"group {held.Name} {protect} {inputs.Known("name")}|{inputs.Known("description")} {tags}"];
            case PulumiNames.DefaultGroup:
                return [$"group {held.Name} {protect} | {tags}"];
            case PulumiNames.Guard:
                var rules = held.Json.Items("dependencies").Select(urn => new HeldResource($"{urn}", null, urn));
                var guarded = rules.Where(one => one.IsRule).Select(one => one.Name);
                return [$"guard {held.Name} {protect} {Joined(guarded)}"];
            case PulumiNames.Exclusive:
                var ids = inputs.Items("ingressRuleIds").Concat(inputs.Items("egressRuleIds"));
                var names = ids.Select(id => state.Owners($"{id}") is [var rule] ? rule.Name : $"{id}");
                return [$"exclusive {held.Name} {Joined(names)}"];
            case PulumiNames.IngressRule or PulumiNames.EgressRule:
                return [$"rule {held.Name} {inputs.Known("description")} {tags}"];
            case PulumiNames.PrefixList:
                string entries = Joined(inputs.Entries().Select(entry => $"{entry}"));
                int? size = inputs.Inputs.Number("maxEntries");
                return [$"list {held.Name} {inputs.Known("name")} {size} {entries} {tags}"];
            case PulumiNames.Set:
                return [$"files {Joined(state.RulesByFile.Select(file => $"{file.Key}: {Joined(file)}"))}"];
            case PulumiNames.Stack:
                return [$"outputs {Output("groupIds")} {Output("ruleIds")}"];
            default:
                return held.Json.Flag("custom") && !PulumiNames.IsProvider(held.Urn) ? [held.Urn] : [];
        }
    }

    // EC2 must have just the plan's rules, under the IDs that the state has. Other groups in the VPC do not count.
    private bool IsLive()
    {
        bool Counts(Difference found) =>
            found.Kind != DifferenceKind.Foreign && found is not { Kind: DifferenceKind.Stray, Rule: null };
        var (differences, ids) = Drift.FindWithIds(plan, live);
        bool isCompared = true;
        return !differences.Exists(Counts)
            && state.Resources.TrueForAll(held =>
                (!held.IsRule || ids.Rules.GetValueOrDefault(held.Name) == held.Id)
                && (!held.IsGroup || ids.Groups.GetValueOrDefault(held.Name) == held.Id)
            )
            && ListDrift.Find(plan, plan.PrefixLists, live, _ => isCompared = false).Count == 0
            && isCompared;
    }

    private static string Joined(IEnumerable<string> items) => string.Join(' ', items.Order(StringComparer.Ordinal));
}
