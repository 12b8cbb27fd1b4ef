using Infra.Core.Reading.Declaring;
using Infra.Core.Reading.Imports;
using Infra.Core.Spec;

namespace Infra.Core.Planning;

/// <summary>
/// Puts import IDs into the plan. Pulumi imports a resource that differs and then changes it, so until the cutover
/// is finished every input is the live value.
/// </summary>
internal static class ImportPlanner
{
    // Tags that someone adds between the adoption and the import must not be removed by it.
    private static readonly string[] Tags = ["tags", "tagsAll"];

    public static PlannedGroup Pin(PlannedGroup planned, GroupSpec declared, AdoptedGroup live, PlanContext context)
    {
        foreach (
            var (key, wanted, actual) in new[]
            {
                ("name", declared.Name, live.Name),
                ("description", declared.Description, live.Description),
                ("vpcId", declared.VpcId, live.VpcId),
            }
        )
        {
            if (wanted is not null && wanted != actual)
            {
                context.Diagnostics.Error(
                    Codes.Replacement,
                    declared.Location,
                    $"'{planned.Key}' is {live.Id}, whose {key} is {Wording.Quote(actual)}, and "
                        + $"{Wording.Quote(wanted)} would replace the group: remove '{key}'. "
                        + Succession.Advice(
                            planned.Key,
                            (live.Name, live.Description),
                            (declared.Name ?? live.Name, declared.Description ?? live.Description)
                        )
                );
            }
        }

        return planned with
        {
            Name = live.Name,
            Description = live.Description,
            VpcId = live.VpcId,
            Tags = live.Pending is null ? planned.Tags : live.Tags,
            IsDefault = live.IsDefault,
            ImportId = live.Id,
            Protect = live.Pending is not null || declared.Protect != false,
            IsPending = live.Pending is not null,
            IgnoreChanges = live.Pending is null ? [] : Tags,
        };
    }

    /// <summary>Gives pending rules their import IDs, and takes out and returns those that are not live.</summary>
    public static List<PlannedRule> Claim(PlanContext context, Declarations declarations, List<PlannedRule> rules)
    {
        var adopted = context.Adopted;
        if (adopted.Count == 0)
        {
            return [];
        }

        var claimed = new HashSet<string>();
        var heldBack = new List<PlannedRule>();
        for (int i = 0; i < rules.Count; i++)
        {
            var rule = rules[i];
            if (adopted.GetValueOrDefault(rule.Rule.Group)?.Pending is not { } pending)
            {
                continue;
            }

            if (
                rule
                    .Aliases.Prepend(rule.Resource)
                    .Select(pending.GetValueOrDefault)
                    .FirstOrDefault(r => r is not null) is
                { } live
            )
            {
                claimed.Add(live.Id);
                rules[i] = Pin(rule, live);
            }
            else
            {
                heldBack.Add(rule);
                context.Diagnostics.Warn(
                    Codes.HeldBack,
                    rule.Location,
                    $"'{rule.Rule}' is not live, so the cutover leaves it out: it is created after 'sgctl adopt "
                        + "--finish', unless you remove the row"
                );
            }
        }

        rules.RemoveAll(heldBack.ToHashSet<object>(ReferenceEqualityComparer.Instance).Contains);
        foreach (
            var (key, group) in adopted.Where(group =>
                !declarations.IsPartial && !declarations.WithUnreadRows.Contains(group.Key)
            )
        )
        {
            ReportUnclaimed(context, key, group, declarations.Groups.ContainsKey(key), claimed);
        }

        CheckProviderTags(context, adopted.Values);
        return heldBack;
    }

    /// <summary>Gives rules the waivers for what they had when they were adopted.</summary>
    public static void Waive(ImportFile imports, List<PlannedRule> rules)
    {
        for (int i = 0; imports.Waived.Count > 0 && i < rules.Count; i++)
        {
            var waivers = new Dictionary<Finding, string>(rules[i].Spec.Waivers);
            foreach (
                var finding in rules[i]
                    .Aliases.Append(rules[i].Resource)
                    .SelectMany(name => imports.Waived.GetValueOrDefault(name) ?? [])
            )
            {
                waivers.TryAdd(finding, "adopted unchanged");
            }

            rules[i] = rules[i] with { Spec = rules[i].Spec with { Waivers = waivers } };
        }
    }

    /// <summary>
    /// Imports the rows that are live already. They keep their live labels until the next deployment.
    /// </summary>
    public static void TakeOver(StackSpec spec, List<PlannedRule> rules)
    {
        for (int i = 0; spec.LiveRules.Count > 0 && i < rules.Count; i++)
        {
            if (rules[i].ImportId is null && spec.LiveRules.TryGetValue(rules[i].Resource, out string? id))
            {
                rules[i] = rules[i] with
                {
                    ImportId = id,
                    IgnoreChanges = [.. KeptInImport(rules[i]).Union(["description"])],
                };
            }
        }
    }

    // The provider works its default tags into the plan itself: under Terraform, ignoring 'tags' does not stop it.
    private static void CheckProviderTags(PlanContext context, IEnumerable<AdoptedGroup> groups)
    {
        var defaults = context.Spec.Loaded.Provider.DefaultTags;
        int lacking = groups
            .Where(group => group.Pending is not null)
            .SelectMany(group => group.Pending!.Values.Select(rule => rule.Tags).Append(group.Tags))
            .Count(tags => !defaults.Keys.All(tags.ContainsKey));
        if (lacking > 0)
        {
            context.Diagnostics.Warn(
                Codes.DefaultTags,
                context.Spec.Loaded.Places.File,
                $"the import would write 'aws:defaultTags' to {Wording.Count(lacking, "resource")}, which changes no "
                    + "traffic: for a cutover with no write, set them only after 'sgctl adopt --finish'"
            );
        }
    }

    private static PlannedRule Pin(PlannedRule rule, AdoptedRule live) =>
        rule with
        {
            Spec = rule.Spec with
            {
                Description = live.Description,
                Name = live.Tags.GetValueOrDefault(TagSet.NameKey),
                Tags = live.Tags,
            },
            ImportId = live.Id,
            IgnoreChanges =
            [
                .. KeptInImport(rule)
                    .Union(
                        live.HasOtherSpellingInEc2
                            ? [rule.Rule.Peer.Kind == PeerKind.Ipv6 ? "cidrIpv6" : "cidrIpv4"]
                            : []
                    ),
            ],
        };

    // EC2 may report ports for a protocol that has none. An ICMP "any" is null in an import, and -1 in a rule that
    // Pulumi holds already.
    private static IEnumerable<string> KeptInImport(PlannedRule rule) =>
        rule
            .IgnoreChanges.Union(Tags)
            .Union(rule.Rule.Service.FromPort is null or -1 ? ["fromPort"] : [])
            .Union(rule.Rule.Service.ToPort is null or -1 ? ["toPort"] : []);

    private static void ReportUnclaimed(
        PlanContext context,
        string key,
        AdoptedGroup group,
        bool isDeclared,
        HashSet<string> claimed
    )
    {
        if (!isDeclared)
        {
            context.Diagnostics.Error(
                Codes.UnclaimedImport,
                context.Imports.Location,
                $"the adopted group '{key}' ({group.Id}) is no longer declared: restore its rows, list it under "
                    + "'groups' with 'renamedFrom' if its key changed, or take it out of this file to let it go"
            );
            return;
        }

        foreach (var (name, rule) in (group.Pending ?? []).Where(rule => !claimed.Contains(rule.Value.Id)))
        {
            context.Diagnostics.Error(
                Codes.UnclaimedImport,
                context.Imports.Location,
                $"no row gives the rule {name} ({rule.Id}), which waits to be imported: restore the row, and edit it "
                    + "after 'sgctl adopt --finish'"
            );
        }
    }
}
