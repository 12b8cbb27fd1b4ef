using Infra.Core.Planning;

namespace Infra.Cli.Output;

/// <summary>The tables of <c>sgctl preview</c>.</summary>
internal static class PlanText
{
    public static void WriteGroups(TextWriter writer, IEnumerable<PlannedGroup> groups, IEnumerable<PlannedRule> all)
    {
        var terminal = new Terminal(writer);
        var rules = all.InReadingOrder().ToLookup(rule => rule.Rule.Group);
        foreach (var group in groups)
        {
            string adopted = group.ImportId is null
                ? ""
                : $", {(group.IsPending ? "imports" : "adopted as")} {group.ImportId}";
            terminal.Heading(group.Key, $"{group.Name}{adopted}: {group.Description}");
            terminal.Table(
                ["Direction", "Traffic", "Peer", "Description", "Row"],
                rules[group.Key]
                    .Select(rule =>
                        new[]
                        {
                            rule.Rule.Direction.Name(),
                            Phrases.Traffic(rule.Rule.Service),
                            $"{rule.Rule.Direction.Preposition()} {Phrases.Peer(rule.Rule)}",
                            rule.Description ?? rule.Spec.Name,
                            rule.Location.ToString(),
                        }
                    )
                    .DefaultIfEmpty(["none"])
            );
        }
    }

    public static void Write(TextWriter writer, Plan plan)
    {
        WriteGroups(writer, plan.Groups, plan.Rules);
        WriteOthers(new Terminal(writer), plan);
        string vpc = plan.Vpc.Cidr is { } range ? $"a VPC of its own, {range}" : plan.Vpc.Id ?? "the default VPC";
        int imports = plan.Groups.Count(group => group.IsPending) + plan.Rules.Count(rule => rule.ImportId is not null);
        writer.WriteLine(
            Wording.Printable(
                $"{plan.Stack}: {Phrases.Totals(plan)}"
                    + (plan.OwnGroups.Any(group => group.VpcId is null) && !plan.IsIncomplete ? $" in {vpc}" : "")
                    + (imports > 0 ? $", {imports} of them to import" : "")
                    + (plan.IsIncomplete ? ", without the settings that sgctl cannot read." : ".")
            )
        );
    }

    private static void WriteOthers(Terminal terminal, Plan plan)
    {
        foreach (var list in plan.PrefixLists)
        {
            terminal.Heading(
                $"prefix list {list.Key}",
                $"{list.Name}: counts as {Wording.Count(list.MaxEntries, "rule")}"
            );
            terminal.Table(
                ["Range", "Description"],
                list.Entries.Select(entry => new[] { entry.Cidr, entry.Description })
            );
        }

        foreach (var role in plan.Roles)
        {
            terminal.Heading($"role {role.Key}", role.Name);
            terminal.Table(
                ["Statement", "Effect", "Actions", "Resources", "Conditions"],
                role.Statements.Select(s =>
                    new[]
                    {
                        s.Key,
                        s.Effect,
                        string.Join(", ", s.Actions),
                        string.Join(", ", s.Resources),
                        string.Join(
                            "; ",
                            s.Conditions.Select(c => $"{c.Variable} {c.Test} {string.Join(" or ", c.Values)}")
                        ),
                    }
                )
            );
        }

        foreach (var instance in plan.Instances.Select(planned => planned.Inputs))
        {
            terminal.Heading(
                $"instance {instance.Key}",
                $"{instance.Type} of {instance.Ami} in "
                    + string.Join(", ", instance.Groups)
                    + (instance.Role is null ? "" : $", with the role {instance.Role}")
            );
            terminal.Table(
                ["Disk", "GiB", "Type", "Encrypted"],
                [
                    ["root", instance.RootSize is int size ? $"{size}" : "as the image", "as the image", "yes"],
                    .. instance.Volumes.Select(v =>
                        new[] { v.Device, $"{v.Size}", v.Type, v.Encrypted ? "yes" : "no" }
                    ),
                ]
            );
        }
    }
}
