using Infra.Core.Planning;
using Infra.Core.Spec;

namespace Infra.Stacks.Review;

/// <summary>An edit that takes a check away. The output calls it an exception.</summary>
/// <param name="Kind">One of <see cref="Weakenings.Kinds"/>.</param>
/// <param name="Message">What it does.</param>
/// <param name="Location">Its place now, or for what is removed, the earlier one.</param>
internal sealed record Weakening(string Kind, string Message, Location? Location);

/// <summary>Finds what a later plan checks or protects less than an earlier one.</summary>
internal sealed class Weakenings(Plan before, Plan after)
{
    public static readonly string[] Kinds =
    [
        "waiver",
        "expiry",
        "policy",
        "failOn",
        "protection",
        "foreignRules",
        "maxClosed",
        "exclusive",
        "rulesPerGroup",
    ];

    private readonly SettingPlaces places = after.Spec.Loaded.Places;

    public List<Weakening> Find()
    {
        var renames = TrafficDiff.Renames(before.RuleSet, after.RuleSet);
        var (rows, policy) = (new RowWeakenings(before, after, renames), new PolicyWeakenings(before, after, renames));
        return [.. rows.Find().Concat(policy.Find()).Concat(OfGroups()).Concat(OfSettings()).Distinct()];
    }

    private IEnumerable<Weakening> OfGroups()
    {
        foreach (var old in before.OwnGroups)
        {
            var group = after.GroupOnceCalled(old.Key);
            if (old.Protect && group is { Protect: false })
            {
                string cause = after.Succession.Next(group.Key) is null ? "" : ", as it has a successor";
                yield return new("protection", $"'{group.Key}' is no longer protected{cause}", group.Location);
            }

            if (old.IsExclusive && group is { IsExclusive: false })
            {
                yield return new("exclusive", $"the strays of '{group.Key}' are no longer revoked", group.Location);
            }
        }

        if (before is { ProtectVpc: true, Vpc.Cidr: not null } && !after.ProtectVpc)
        {
            yield return new("protection", "the VPC is no longer protected", places.Of("protectGroups"));
        }
    }

    private IEnumerable<Weakening> OfSettings()
    {
        var (old, now) = (before.Spec, after.Spec);
        foreach (var finding in old.FailOn.Except(now.FailOn).Order())
        {
            string text = $"the finding {finding.Name()} no longer stops a deployment";
            yield return new("failOn", text, places.Of("failOn"));
        }

        static string Text(ForeignRuleSpec rules) =>
            $"group {rules.Group ?? "*"}, description {rules.Description ?? "*"} and tag {rules.Tag ?? "*"}";
        foreach (var added in now.ForeignRules.ExceptBy(old.ForeignRules.Select(Text), Text))
        {
            yield return new("foreignRules", $"live rules with {Text(added)} are no longer strays", added.Location);
        }

        if (old.Loaded.MaxClosed is { } most && !(now.Loaded.MaxClosed <= most))
        {
            string limit = now.Loaded.MaxClosed is { } higher ? $"{higher}" : "any number of";
            string text = $"'deploy --yes' may close {limit} rules, and not {most}";
            yield return new("maxClosed", text, places.Of("maxClosed"));
        }

        if (before.Groups.Count > 0 && now.RulesPerGroup > old.RulesPerGroup)
        {
            string text = $"the quota is taken to be {now.RulesPerGroup}, and not {old.RulesPerGroup}";
            yield return new("rulesPerGroup", text, places.Of("rulesPerGroup"));
        }
    }
}
