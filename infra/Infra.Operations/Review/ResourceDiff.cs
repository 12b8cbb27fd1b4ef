using Infra.Core.Planning;

namespace Infra.Operations.Review;

/// <summary>What going from one plan to another does to resources, and what can go wrong on the way.</summary>
internal sealed record ResourceDiff(int Created, int Deleted, List<Diagnostic> Warnings)
{
    /// <param name="before">The earlier plan.</param>
    /// <param name="after">The later plan.</param>
    /// <param name="isSameStack">False for separate deployments, whose groups differ in name anyway.</param>
    public static ResourceDiff Between(Plan before, Plan after, bool isSameStack)
    {
        var deleted = before.Rules.ToDictionary(rule => rule.Resource);
        var created = after
            .Rules.Where(rule =>
                !deleted.Remove(rule.Resource) && !rule.Aliases.Any(deleted.Remove) && rule.ImportId is null
            )
            .ToList();
        var warnings = new DiagnosticBag();
        CheckQuota(before, after, deleted.Values, warnings);
        if (isSameStack)
        {
            CheckGroups(before, after, warnings);
            CheckPrefixLists(before, after, warnings);
            new RuleRenames(before, after, warnings).Report();
        }

        return new ResourceDiff(created.Count, deleted.Count, warnings.Sorted());
    }

    // Pulumi deletes only after it has created.
    private static void CheckQuota(Plan before, Plan after, IEnumerable<PlannedRule> deleted, DiagnosticBag warnings)
    {
        var keys = after.Groups.SelectMany(group => group.Aliases.Select(alias => (alias, group.Key))).ToDictionary();
        var leaving = deleted.Select(rule =>
            keys.TryGetValue(rule.Rule.Group, out string? key)
                ? rule with
                {
                    Spec = rule.Spec with { Rule = rule.Rule with { Group = key } },
                }
                : rule
        );
        foreach (
            var use in Quota
                .Use(after, after.Rules.Concat(leaving), before)
                .Where(use => use.Used > after.RulesPerGroup)
        )
        {
            warnings.Warn(
                Codes.QuotaDuringChange,
                after.Group(use.Group)?.Location,
                $"'{use.Group}' has {use} while the "
                    + $"old and the new stand together, and the quota is {after.RulesPerGroup}: deploy the "
                    + "change in smaller steps"
            );
        }
    }

    private static void CheckPrefixLists(Plan before, Plan after, DiagnosticBag warnings)
    {
        foreach (var list in after.PrefixLists)
        {
            var old = before.PrefixLists.FirstOrDefault(other => other.Key == list.Key)?.Ranges ?? [];
            int most = Math.Max(list.Ranges.Except(old).Count(), old.Except(list.Ranges).Count());
            if (most > Limits.PrefixListStep)
            {
                warnings.Warn(
                    Codes.QuotaDuringChange,
                    after.Spec.Places.Of("prefixLists"),
                    $"the prefix list '{list.Key}' gains or loses {most} entries, and EC2 takes "
                        + $"{Limits.PrefixListStep} at a time: deploy the change in smaller steps"
                );
            }
        }
    }

    private static void CheckGroups(Plan before, Plan after, DiagnosticBag warnings)
    {
        var gone = before.Groups.ToDictionary(group => group.Key);
        foreach (var group in after.Groups)
        {
            PlannedGroup? old = null;
            if (
                !group.Aliases.Prepend(group.Key).Any(key => gone.Remove(key, out old))
                || old is null
                || (group.IsPending && old.ImportId is null)
            )
            {
                continue;
            }

            string? changed =
                old.Name != group.Name ? "name"
                : old.Description != group.Description ? "description"
                : before.VpcIdOf(old) != after.VpcIdOf(group)
                || (group.VpcId is null && before.Vpc.Cidr != after.Vpc.Cidr)
                    ? "VPC"
                : old.ImportId is not null && group.ImportId is not null && old.ImportId != group.ImportId ? "import ID"
                : null;
            if (changed is not null)
            {
                warnings.Warn(
                    Codes.Replacement,
                    group.Location,
                    $"the {changed} of '{group.Key}' changes, which would "
                        + $"replace the group{(old.Protect ? ", so 'pulumi up' will stop" : "")}: keep the old value, "
                        + "or add a new group"
                );
            }
        }

        foreach (var group in gone.Values)
        {
            warnings.Warn(
                Codes.Replacement,
                after.Spec.Places.File,
                $"the group '{group.Key}' would be deleted: if it has "
                    + "a new key, give it 'renamedFrom: "
                    + $"{group.Key}'{(group.Protect ? "; otherwise unprotect it first" : "")}"
            );
        }
    }
}
