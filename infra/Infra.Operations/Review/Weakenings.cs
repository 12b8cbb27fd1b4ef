using Infra.Core.Planning;
using Infra.Core.Spec;

namespace Infra.Operations.Review;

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

    public List<Weakening> Find() =>
        [.. OfRows().Concat(OfPolicy()).Concat(OfGroups()).Concat(OfSettings()).Distinct()];

    private IEnumerable<Weakening> OfRows()
    {
        var earlier = before.Rules.ToDictionary(rule => rule.Resource);

        // Another stack's group gets a new resource name when its ID is locked, and is the same peer.
        var byText = before.Rules.ToLookup(rule => $"{rule.Rule}");
        foreach (var rule in after.Rules)
        {
            var old = rule
                .Aliases.Prepend(rule.Resource)
                .Select(earlier.GetValueOrDefault)
                .Concat(byText[$"{rule.Rule}"])
                .FirstOrDefault(one => one is not null);
            foreach (var (finding, reason) in rule.Spec.Waivers.ExceptBy(old?.Spec.Waivers.Keys ?? [], one => one.Key))
            {
                yield return new("waiver", $"'{rule.Rule}' waives {finding.Name()}: {reason}", rule.Location);
            }

            if (old?.Spec.Expires is { } day && !(rule.Spec.Expires <= day))
            {
                string now = rule.Spec.Expires is { } later ? $"expires on {Wording.Day(later)}" : "never expires";
                yield return new("expiry", $"'{rule.Rule}' {now}, and not on {Wording.Day(day)}", rule.Location);
            }
        }
    }

    private IEnumerable<Weakening> OfPolicy()
    {
        var rows = after.PolicyRows.ToLookup(row => row.Meaning);
        foreach (var row in before.PolicyRows)
        {
            if (rows[row.Meaning].FirstOrDefault() is not { } kept)
            {
                yield return new("policy", $"the policy no longer says '{row}' as it did ({row.Reason})", row.Location);
                continue;
            }

            // A new key takes a group out from under a pattern.
            var escaped = Escaped(row.From.Groups, kept.From.Groups).Union(Escaped(row.To.Groups, kept.To.Groups));
            foreach (string key in escaped)
            {
                yield return new("policy", $"the policy's '{row}' no longer covers '{key}'", kept.Location);
            }
        }
    }

    private IEnumerable<string> Escaped(HashSet<string> covered, HashSet<string> now) =>
        covered.Select(key => after.GroupOnceCalled(key)?.Key).OfType<string>().Except(now);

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
