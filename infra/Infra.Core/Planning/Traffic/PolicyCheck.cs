using Infra.Core.Reading.Declaring;

namespace Infra.Core.Planning.Traffic;

/// <summary>What a policy row comes to.</summary>
internal enum PolicyVerdict
{
    Holds,
    Broken,
    CannotTell,
    MatchesNothing,
}

/// <summary>A policy row with its result.</summary>
internal sealed record PolicyResult(PolicyRow Row, PolicyVerdict Verdict)
{
    public string Result =>
        Verdict switch
        {
            PolicyVerdict.Holds => "holds",
            PolicyVerdict.Broken => "broken",
            PolicyVerdict.CannotTell => "cannot tell",
            _ => "matches nothing",
        };
}

/// <summary>
/// Holds a plan against a policy. <c>allow</c> must be certain at both ends, and <c>deny</c> fails on whatever may be
/// admitted.
/// </summary>
internal sealed class PolicyCheck
{
    private static readonly FlowEnd[] Internet =
    [
        .. Exposure.PublicParts(Cidr.AnyV4).Select(range => FlowEnd.Of(range)),
    ];
    private readonly Dictionary<(string, Direction), GrantBundle[]> bundles = [];
    private readonly Dictionary<string, PlannedRule> written;
    private readonly TrafficModel model;
    private readonly Plan plan;

    // Secrets are judged by their values, and named as the rows have them.
    public PolicyCheck(Plan plan)
    {
        (this.plan, written) = (
            plan,
            plan.Rules.Where(rule => rule.Rule.Peer.Variable is not null).ToDictionary(rule => rule.Resource)
        );
        PlannedRule Reveal(PlannedRule rule) =>
            rule with
            {
                Spec = rule.Spec with
                {
                    Rule = rule.Rule with { Peer = plan.Spec.Loaded.Secrets.Reveal(rule.Rule.Peer) },
                },
            };
        var rules = plan.Secrets.Count == 0 ? plan.Rules : [.. plan.Rules.Select(Reveal)];
        model = new(plan.RuleSet with { Rules = rules });
    }

    public List<PolicyResult> Run(IEnumerable<PolicyRow> rows, DiagnosticBag diagnostics) =>
        [
            .. rows.Select(row =>
            {
                var services = ServiceSet.Of(row.Traffic).Except(ServiceSet.Of(row.Except));
                var faults =
                    row.From.IsEmpty || row.To.IsEmpty
                        ? null
                        : (row.Allows ? Lacking(row, services) : Admitting(row, services)).Distinct().ToList();
                var certain = faults?.FindAll(fault => !fault.IsUnseen);
                if (certain is [_, ..])
                {
                    // A pending cutover changes nothing in EC2, and its rules cannot be edited.
                    diagnostics.Add(
                        new(
                            Codes.Policy,
                            plan.IsPending ? Severity.Warning : Severity.Error,
                            $"the policy says '{row}' ({row.Reason}), and "
                                + $"{Wording.List(certain.Select(fault => fault.Text))}: change the rules, or ask the "
                                + "policy's owner",
                            row.Location
                        )
                    );
                }
                else if (faults is [var doubt, ..])
                {
                    diagnostics.Warn(
                        Codes.Policy,
                        row.Location,
                        $"sgctl cannot tell whether '{row}' holds, since it cannot read a value and {doubt.Text}: "
                            + "'sgctl deploy' checks it with Pulumi's values"
                    );
                }

                return new PolicyResult(
                    row,
                    faults is null ? PolicyVerdict.MatchesNothing
                        : certain is [_, ..] ? PolicyVerdict.Broken
                        : faults.Count > 0 || plan.IsIncomplete ? PolicyVerdict.CannotTell
                        : PolicyVerdict.Holds
                );
            }),
        ];

    // A member may have egress from another group, so only where the far end is outside does egress count.
    private IEnumerable<Fault> Admitting(PolicyRow row, ServiceSet services) =>
        Admitting(row.To.Groups, Direction.Ingress, row.From, services)
            .Concat(
                row.To.HasOutside
                    ? Admitting(row.From.Groups, Direction.Egress, row.To with { Groups = [] }, services)
                    : []
            );

    private List<Fault> Admitting(HashSet<string> groups, Direction direction, PolicyEnd end, ServiceSet services)
    {
        var faults = new List<Fault>();
        var outside = EndsOf(end);

        // To a range, the groups of one VPC are all alike.
        var members = end
            .Groups.Select(key => model.EndsOf(Peer.Group(key))[0])
            .DistinctBy(member => member.Bounds[0])
            .ToList();
        bool MayHold(FlowEnd party, bool isPublic) =>
            outside.Exists(party.MayHold)
            || (party.IsGroup ? end.Groups.Contains(party.Name) : members.Exists(party.MayHold))
            || (end.HasInternet && (party.Range is null ? MayBePublic(party) : isPublic));

        Fault FaultOf(Grant grant)
        {
            var rule = written.GetValueOrDefault(grant.Rule.Resource, grant.Rule);
            return new(
                $"{rule.Location} may allow it with '{rule.Rule}'",
                grant.FlowEnd.Kind == PeerKind.Unknown
                    || IsUnseen(rule.Rule.Peer)
                    || (end.Peers.Exists(IsUnseen) && end is { Groups.Count: 0, HasInternet: false })
            );
        }

        foreach (string group in groups)
        {
            foreach (var bundle in Bundles(group, direction))
            {
                if (bundle.Services.Overlaps(services) && MayHold(bundle.Hull, bundle.IsPublic))
                {
                    var grants = bundle.Allowing(services).Where(grant => MayHold(grant.FlowEnd, bundle.IsPublic));
                    faults.AddRange(grants.Select(FaultOf));
                }
            }
        }

        return faults;
    }

    private IEnumerable<Fault> Lacking(PolicyRow row, ServiceSet services)
    {
        IEnumerable<Fault> At(HashSet<string> groups, Direction direction, PolicyEnd end)
        {
            // Members of groups have IPv4 addresses, so a rule for all of those is enough for them.
            List<FlowEnd> others =
            [
                .. end
                    .Groups.Select(key => model.EndsOf(Peer.Group(key))[0])
                    .Concat(EndsOf(end))
                    .Select(party => party.IsGroup ? party with { Bounds = [party.Bounds[0]] } : party),
                .. end.HasInternet ? Internet : [],
            ];
            foreach (string group in groups.Order(StringComparer.Ordinal))
            {
                var allowance = model.Of(group, direction);
                if (
                    others
                        .Select(other => (FlowEnd: other, Gap: allowance.NotForAll(other, services)))
                        .FirstOrDefault(found => !found.Gap.IsEmpty) is
                    ({ } party, var gap)
                )
                {
                    bool isUnseen =
                        end.Peers.Exists(IsUnseen)
                        || model
                            .Rules[(group, direction)]
                            .Any(rule => IsUnseen(rule.Rule.Peer) && ServiceSet.Of(rule.Rule.Service).Overlaps(gap));
                    yield return new(
                        $"no {direction.Name()} rule of '{group}' is certain to allow "
                            + $"{Wording.Shorten(gap.ToString(), 80)} {direction.Preposition()} "
                            + $"{(party.IsGroup ? party.Name : end.Text)}",
                        isUnseen
                    );
                }
            }
        }

        return At(row.From.Groups, Direction.Egress, row.To).Concat(At(row.To.Groups, Direction.Ingress, row.From));
    }

    private static bool MayBePublic(FlowEnd party) => !party.IsGroup && party.Name != $"${{{VariableNames.VpcCidr}}}";

    private List<FlowEnd> EndsOf(PolicyEnd end) =>
        [.. end.Peers.Select(plan.Spec.Loaded.Secrets.Reveal).SelectMany(model.EndsOf)];

    /// <summary>Whether it is a secret that only Pulumi can read.</summary>
    private bool IsUnseen(Peer peer) =>
        peer.Variable is { } name
        && !plan.Secrets.ContainsKey(name)
        && (peer.Kind == PeerKind.Unknown || plan.Spec.Loaded.Secrets.Ciphertexts.ContainsKey(name));

    private GrantBundle[] Bundles(string group, Direction direction) =>
        bundles.GetValueOrDefault((group, direction))
        ?? (bundles[(group, direction)] = GrantBundle.Of(model.Grants(group, direction)));

    private sealed record Fault(string Text, bool IsUnseen);
}
