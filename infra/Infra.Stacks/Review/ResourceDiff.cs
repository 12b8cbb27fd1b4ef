using Infra.Core.Planning;
using Infra.Core.Planning.Checks;
using Infra.Core.Spec;

namespace Infra.Stacks.Review;

/// <summary>What going from one plan to another does to resources, and what can go wrong on the way.</summary>
internal sealed record ResourceDiff(int Created, int Deleted, List<Diagnostic> Warnings)
{
    /// <summary>Whether traffic may be cut in a way that the rules do not show.</summary>
    public bool MayCutMore => Warnings.Exists(warning => warning.Code == Codes.HiddenCut);

    /// <summary>Whether the program may change more traffic than the plans show.</summary>
    public bool IsUncertain => Warnings.Exists(warning => warning.Code == Codes.UnseenCode);

    /// <summary>Whether one of the warnings is of something that stops the deployment.</summary>
    public bool IsBlocked { get; private init; }

    /// <param name="before">The earlier plan.</param>
    /// <param name="after">The later plan.</param>
    /// <param name="isSameStack">False for separate deployments, whose groups differ in name anyway.</param>
    public static ResourceDiff Between(Plan before, Plan after, bool isSameStack)
    {
        if (
            isSameStack
            && before.Groups.Count > 0
            && (before.Spec.Loaded.Provider.Region, after.Spec.Loaded.Provider.Region) is ({ } from, { } to)
            && from != to
        )
        {
            string message =
                $"'aws:region' changes from {from} to {to}, which would create every group and rule anew, and "
                + $"delete those in {from}: keep the region, and add a stack for the new one";
            return new(
                after.Rules.Count,
                before.Rules.Count,
                [new(Codes.HiddenCut, Severity.Warning, message, after.Spec.Loaded.Places.File)]
            )
            {
                IsBlocked = true,
            };
        }

        var deleted = before.Rules.ToDictionary(rule => rule.Resource);
        var created = after
            .Rules.Where(rule =>
                !deleted.Remove(rule.Resource) && !rule.Aliases.Any(deleted.Remove) && rule.ImportId is null
            )
            .ToList();
        var warnings = new DiagnosticBag();
        CheckQuota(before, after, deleted.Values, warnings);
        bool isBlocked = after.Spec.Loaded.Program.IsBroken;
        if (isSameStack)
        {
            isBlocked |= CheckGroups(before, after, warnings);
            CheckPrefixLists(before, after, warnings);
            CheckExclusive(before, after, warnings);
            new RuleRenames(before, after, warnings).Report();
        }

        isBlocked |= isSameStack && warnings.Sorted().Exists(warning => warning.Code == Codes.QuotaDuringChange);
        return new ResourceDiff(created.Count, deleted.Count, warnings.Sorted()) { IsBlocked = isBlocked };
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
                $"'{use.Group}' has {use} while the old and the new rules both exist, and the quota is "
                    + $"{after.RulesPerGroup}: deploy the change in smaller steps"
            );
        }
    }

    private static void CheckPrefixLists(Plan before, Plan after, DiagnosticBag warnings)
    {
        foreach (var list in after.PrefixLists)
        {
            var edit = new PrefixListEdit(
                list.Key,
                before.PrefixLists.FirstOrDefault(other => other.Key == list.Key)?.Entries ?? [],
                list.Entries
            );
            var place = after.Spec.Loaded.Places.Of("prefixLists");
            if (edit.TooLarge is { } size)
            {
                warnings.Warn(Codes.QuotaDuringChange, place, $"{size}: {PrefixListEdit.SmallerSteps}");
            }

            if (edit.Gap is { } gap)
            {
                warnings.Warn(Codes.HiddenCut, place, $"{gap}: {PrefixListEdit.SecondList}");
            }
        }
    }

    private static void CheckExclusive(Plan before, Plan after, DiagnosticBag warnings)
    {
        var switched = after
            .Groups.Where(group =>
                group.IsExclusive
                && group.Aliases.Prepend(group.Key).Select(before.Group).Any(old => old is { IsExclusive: false })
            )
            .ToList();
        if (switched.Count > 0)
        {
            warnings.Warn(
                Codes.HiddenCut,
                after.Spec.Loaded.Places.Of("exclusive"),
                $"'exclusive' will revoke every stray of {Wording.List(switched.Select(group => group.Key))}, and the "
                    + "files do not show those: 'sgctl verify' lists them"
            );
        }
    }

    /// <summary>Gives true where Pulumi or EC2 would refuse the change.</summary>
    private static bool CheckGroups(Plan before, Plan after, DiagnosticBag warnings)
    {
        string? FixedValueThatChanges(PlannedGroup old, PlannedGroup group)
        {
            bool isInOtherVpc =
                before.VpcIdOf(old) != after.VpcIdOf(group)
                || (group.VpcId is null && before.Vpc.Cidr != after.Vpc.Cidr);
            bool isOtherImport =
                old.ImportId is not null && group.ImportId is not null && old.ImportId != group.ImportId;
            (string Name, bool Changes)[] values =
            [
                ("name", old.Name != group.Name),
                ("description", old.Description != group.Description),
                ("VPC", isInOtherVpc),
                ("import ID", isOtherImport),
            ];
            return values.Where(value => value.Changes).Select(value => value.Name).FirstOrDefault();
        }

        bool isBlocked = false;
        var gone = before.OwnGroups.ToDictionary(group => group.Key);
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

            if (FixedValueThatChanges(old, group) is { } changed)
            {
                // The new group comes first, and EC2 refuses a second one of the same name.
                isBlocked |= old.Protect || changed == "description";
                warnings.Warn(
                    Codes.Replacement,
                    group.Location,
                    $"the {changed} of '{group.Key}' changes, which would replace the "
                        + $"group{(old.Protect ? ", so 'pulumi up' will stop" : "")}: keep the old value. "
                        + Succession.Advice(group.Key, (old.Name, old.Description), (group.Name, group.Description))
                );
            }
        }

        var inTurn = after.Retired.Keys.Where(key => before.Succession.Next(key) is not null);
        foreach (var group in gone.Values.ExceptBy(inTurn, group => group.Key))
        {
            warnings.Warn(
                Codes.Replacement,
                after.Spec.Loaded.Places.File,
                after.Retired.ContainsKey(group.Key)
                    ? Succession.FirstStep(group.Key)
                    : $"the group '{group.Key}' would be deleted: if it has a new key, give it 'renamedFrom: "
                        + $"{group.Key}'{(group.Protect ? "; otherwise unprotect it first" : "")}"
            );
        }

        return isBlocked || gone.Values.Any(group => group.Protect);
    }
}
