using Infra.Core.Planning.Checks;
using Infra.Core.Spec;

namespace Infra.Core.Planning;

/// <summary>Gives each rule its resource name and aliases, and keeps a repeated rule once.</summary>
internal sealed class RulePlanner(PlanContext context, IEnumerable<PlannedGroup> plannedGroups)
{
    // Any update of a rule that refers to another account fails in the provider, apart from its tags.
    private static readonly string[] OtherAccount = ["description", "fromPort", "toPort"];

    private readonly Dictionary<string, PlannedGroup> groups = plannedGroups.ToDictionary(group => group.Key);
    private readonly DiagnosticBag diagnostics = context.Diagnostics;

    public List<PlannedRule> Plan(IReadOnlyList<RuleSpec> specs)
    {
        var byName = new Dictionary<string, RuleSpec>(specs.Count);
        foreach (var spec in specs)
        {
            Check(spec);
            string name = ResourceNames.Of(spec.Rule);
            if (!byName.TryAdd(name, spec))
            {
                var first = byName[name];
                diagnostics.Warn(
                    Codes.RepeatedRule,
                    spec.Location,
                    $"'{spec.Rule}' is given at {first.Location} and again at {spec.Location}, and is kept once: "
                        + "remove one"
                );
                byName[name] = string.CompareOrdinal(Rank(spec), Rank(first)) < 0 ? spec : first;
            }
        }

        var merged = new TwinCheck(context, byName).Run();
        var rules = new List<PlannedRule>(byName.Count);
        foreach (var (name, spec) in byName)
        {
            rules.Add(
                new PlannedRule(name, spec)
                {
                    Aliases = merged.TryGetValue(name, out string? twin)
                        ? [.. Aliases(spec.Rule), twin]
                        : Aliases(spec.Rule),
                    IgnoreChanges = context.Spec.Loaded.Secrets.Reveal(spec.Rule.Peer).IsInOtherAccount
                        ? OtherAccount
                        : [],
                    SecretOutputs = SecretOutputs(spec.Rule.Peer),
                }
            );
        }

        rules.Sort((left, right) => string.CompareOrdinal(left.Resource, right.Resource));
        return rules;
    }

    // A value of the calling program may be a secret too.
    private string[] SecretOutputs(Peer peer) =>
        peer.Variable is { } name && context.Spec.DeferredVariables.ContainsKey(name)
            ? peer.Kind switch
            {
                PeerKind.Ipv4 => ["cidrIpv4"],
                PeerKind.Ipv6 => ["cidrIpv6"],
                PeerKind.PrefixList => ["prefixListId"],
                _ => ["referencedSecurityGroupId"],
            }
            : [];

    // Which of two equal rules lends its labels must not depend on the order of rows.
    private static string Rank(RuleSpec spec) =>
        string.Join(
            '\0',
            spec.Description ?? "\uFFFF",
            spec.Name ?? "\uFFFF",
            TagSet.Format(spec.Tags),
            spec.Expires?.DayNumber,
            string.Join(
                ' ',
                spec.Waivers.Select(waiver => $"{waiver.Key}{waiver.Value}").Order(StringComparer.Ordinal)
            ),
            spec.Rule.Peer.Kind
        );

    private void Check(RuleSpec spec)
    {
        var rule = spec.Rule;
        AwsText.Check("description", spec.Description, spec.Location, diagnostics);
        if (spec.Tags.Count > 0 || spec.Name?.Length > 255)
        {
            AwsText.CheckTags(spec.AllTags, spec.Location, diagnostics);
        }

        if (context.Spec.Loaded.Provider.DefaultTags.Count > 0)
        {
            AwsText.CheckRoom(spec.AllTags, context.Spec.Loaded.Provider, spec.Location, diagnostics);
        }

        if (rule.Service is { Protocol.HasPorts: true, FromPort: 0, ToPort: 0 })
        {
            diagnostics.Warn(
                Codes.PortZero,
                spec.Location,
                $"{rule.Service} allows port 0 alone, which nothing uses: write 0-65535 for every port"
            );
        }

        if (
            rule.Peer.Value == "${" + VariableNames.VpcCidr + "}"
            && context.Spec.Vpc == VpcSpec.Default
            && !context.Spec.DeferredVariables.ContainsKey(VariableNames.VpcCidr)
            && groups.GetValueOrDefault(rule.Group)?.VpcId is { } vpc
        )
        {
            diagnostics.Error(
                Codes.Variable,
                spec.Location,
                $"${{vpc_cidr}} would be the default VPC's range, but '{rule.Group}' is in {vpc}: set 'vpc: {{id: "
                    + $"{vpc}}}' for the stack"
            );
        }
    }

    private string[] Aliases(Rule rule)
    {
        var former = groups.GetValueOrDefault(rule.Group)?.Aliases ?? [];
        var peer = rule.Peer.Kind == PeerKind.Group ? groups.GetValueOrDefault(rule.Peer.Value) : null;
        if (former.Count == 0 && peer is null or { Aliases.Count: 0, KnownId: null })
        {
            return [];
        }

        if (peer?.Key == rule.Group)
        {
            return [.. former.Select(key => ResourceNames.Of(rule, key, key))];
        }

        // Before its peer was adopted, the rule named it by ID.
        string[] peers =
        [
            .. peer?.KnownId is { } id ? [id] : Array.Empty<string>(),
            .. peer?.Aliases ?? [],
            ResourceNames.Peer(rule.Peer),
        ];
        return
        [
            .. former
                .Append(rule.Group)
                .SelectMany(key => peers.Select(p => ResourceNames.Of(rule, key, p)))
                .SkipLast(1),
        ];
    }
}
