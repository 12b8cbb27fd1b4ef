using Infra.Core.Reading.Declaring;

namespace Infra.Core.Planning.Traffic;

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
    private readonly bool isLive;

    /// <summary>Secrets are judged by their values, and named as the rows have them.</summary>
    /// <param name="plan">The stack.</param>
    /// <param name="given">Rules to judge in place of its own.</param>
    /// <param name="isLive">Whether those are all that the groups have, also those of other owners.</param>
    public PolicyCheck(Plan plan, IEnumerable<PlannedRule>? given = null, bool isLive = false)
    {
        IReadOnlyList<PlannedRule> all = given is null ? plan.Rules : [.. given];
        (this.plan, this.isLive) = (plan, isLive);
        written = all.Where(rule => rule.Rule.Peer.Variable is not null).ToDictionary(rule => rule.Resource);
        PlannedRule Reveal(PlannedRule rule) =>
            rule with
            {
                Spec = rule.Spec with
                {
                    Rule = rule.Rule with { Peer = plan.Spec.Loaded.Secrets.Reveal(rule.Rule.Peer) },
                },
            };
        var rules = plan.Secrets.Count == 0 ? all : [.. all.Select(Reveal)];
        model = new(plan.RuleSet with { Rules = rules });
    }

    public List<PolicyResult> Run(IEnumerable<PolicyRow> rows, DiagnosticBag diagnostics) =>
        [.. rows.Select(row => new PolicyResult(row, Judge(row, diagnostics)))];

    private PolicyVerdict Judge(PolicyRow row, DiagnosticBag diagnostics)
    {
        if (row.From.IsEmpty || row.To.IsEmpty || row.From.Groups.Count + row.To.Groups.Count == 0)
        {
            return PolicyVerdict.MatchesNothing;
        }

        var services = ServiceSet.Of(row.Traffic).Except(ServiceSet.Of(row.Except));
        var faults = (row.Allows ? Lacking(row, services) : Admitting(row, services))
            .Concat(OfOtherOwners(row))
            .Concat(InOtherStacks(row, services))
            .Distinct()
            .ToList();
        if (faults.FindAll(fault => fault.Doubt is null) is [_, ..] certain)
        {
            // A pending cutover changes nothing in EC2, and its rules cannot be edited.
            diagnostics.Add(
                new(
                    Codes.Policy,
                    plan.IsPending ? Severity.Warning : Severity.Error,
                    $"the policy says '{row}' ({row.Reason}), and {Wording.List(certain.Select(fault => fault.Text))}: "
                        + "change the rules, or ask the policy's owner",
                    row.Location
                )
            );
            return PolicyVerdict.Broken;
        }

        if (faults.OrderBy(fault => fault.Code == Codes.PolicyOnOutput).FirstOrDefault() is { } first)
        {
            string doubt = $"sgctl cannot tell whether '{row}' holds, since {first.Doubt}";
            diagnostics.Warn(first.Code, row.Location, doubt);
        }

        bool isCertain = faults.Count == 0 && !plan.IsIncomplete && (isLive || !plan.HasUnseenCode);
        return isCertain ? PolicyVerdict.Holds : PolicyVerdict.CannotTell;
    }

    // A member may have egress from another group, so only where the far end is outside does egress count.
    private IEnumerable<Fault> Admitting(PolicyRow row, ServiceSet services)
    {
        var outside = row.To with { Groups = [], Peers = row.To.Peers.FindAll(peer => !peer.IsNamed) };
        return Admitting(row.To.Groups, Direction.Ingress, row.From, services)
            .Concat(outside.HasOutside ? Admitting(row.From.Groups, Direction.Egress, outside, services) : []);
    }

    // The files have only the stack's own rules in such a group. Those can prove an 'allow', and break a 'deny'.
    private IEnumerable<Fault> OfOtherOwners(PolicyRow row) =>
        row.To.Groups.Concat(row.To.HasMoreThanGroups ? row.From.Groups : [])
            .Where(key => !row.Allows && HasUnseenRules(key))
            .Select(OwnersRules);

    private bool HasUnseenRules(string key) => !isLive && plan.OfOthers.ContainsKey(key);

    private static Fault OwnersRules(string key) =>
        new("", $"'{key}' may have rules of its owner that the files do not show: 'sgctl verify' judges what is live");

    /// <summary>Judges the ends that are groups of other stacks, each by the files of its own.</summary>
    private IEnumerable<Fault> InOtherStacks(PolicyRow row, ServiceSet services)
    {
        var groups = row.From.Peers.Concat(row.To.Peers).Where(peer => peer.Kind == PeerKind.ExternalGroup);
        foreach (var peer in groups.Where(peer => row.Allows || peer.IsNamed).DistinctBy(p => p.Remote?.StackName))
        {
            if (peer.Remote is null || Neighbours.Having(plan, peer.Remote) is not { MayHaveMore: false } other)
            {
                string fix = peer.IsNamed
                    ? "'sgctl check' reads them from that stack's files, if it has the group and no error"
                    : "if it is a group of a stack in the repository, write PROJECT/STACK:KEY";
                yield return new("", $"the rules of {peer} are not checked: {fix}");
                continue;
            }

            var seen = row with { From = SeenBy(other, row.From), To = SeenBy(other, row.To) };
            var check = new PolicyCheck(other, other.Rules.Select(rule => Neighbours.SeenFrom(plan, other, rule)));
            var faults = row.Allows
                ? check.Lacking(seen, services)
                : check.Admitting(seen.To.Groups, Direction.Ingress, seen.From, services);
            foreach (var fault in faults.Concat(check.OfOtherOwners(seen)))
            {
                yield return fault with { Text = $"in {peer.Remote.StackName}, {fault.Text}" };
            }
        }
    }

    private PolicyEnd SeenBy(Plan other, PolicyEnd end)
    {
        // A variable means nothing there.
        var peers = end
            .Peers.Where(peer => peer.Variable is null)
            .Select(peer => peer.Holder is { } group ? other.PeerOf(group) : peer)
            .Concat(end.Groups.Select(key => other.PeerOf(plan.NameOf(key))))
            .ToLookup(peer => peer.Kind == PeerKind.Group);
        return end with
        {
            Groups = [.. peers[true].Select(peer => peer.Value)],
            Peers = [.. peers[false]],
            Except = end.Except is null ? null : SeenBy(other, end.Except),
        };
    }

    private List<Fault> Admitting(HashSet<string> groups, Direction direction, PolicyEnd end, ServiceSet services)
    {
        var faults = new List<Fault>();

        // Without the files of its stack, a group's addresses are not known. Only a rule for its name is certain.
        var excepted = ExceptedBy(end);
        var outside = EndsOf(end)
            .SelectMany(excepted.Leaves)
            .Select(party => IsUnread(party) ? party with { Bounds = [] } : party)
            .ToList();

        // To a range, the groups of one VPC are all alike.
        var members = end
            .Groups.Select(key => model.EndsOf(Peer.Group(key))[0])
            .DistinctBy(member => string.Join(' ', member.Bounds))
            .ToList();
        bool MayHold(FlowEnd party, bool isPublic) =>
            outside.Exists(party.MayHold)
            || (party.IsGroup ? end.Groups.Contains(party.Name) : members.Exists(party.MayHold))
            || (end.HasInternet && (party.Range is null ? party.MayBePublic : isPublic));

        Fault FaultOf(Grant grant)
        {
            var rule = written.GetValueOrDefault(grant.Rule.Resource, grant.Rule);
            string text = $"{rule.Location} may allow it with '{rule.Rule}'";
            if (
                grant.FlowEnd is { Kind: PeerKind.ExternalGroup, IsKnownGroup: false }
                && outside.TrueForAll(party => party.LacksId || !grant.FlowEnd.MayHold(party))
            )
            {
                return new(text, $"it does not know whose group that is, and {text}: write its PROJECT/STACK:KEY");
            }

            if (IsOpenOutput(rule.Rule.Peer))
            {
                return Fault.OnOutput(text);
            }

            bool isUnseen =
                grant.FlowEnd.Kind == PeerKind.Unknown
                || IsUnseen(rule.Rule.Peer)
                || (end.Peers.Exists(IsUnseen) && end is { Groups.Count: 0, HasInternet: false });
            return Fault.Of(text, isUnseen);
        }

        foreach (string group in groups)
        {
            foreach (var bundle in Bundles(group, direction))
            {
                if (bundle.Services.Overlaps(services) && MayHold(bundle.Hull, bundle.IsPublic))
                {
                    bool Counts(FlowEnd part) =>
                        MayHold(part, bundle.IsPublic && Exposure.HasPublic(part.Range!.Value));
                    var grants = bundle.Allowing(services).Where(grant => excepted.Leaves(grant.FlowEnd).Any(Counts));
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
                    .Concat(EndsOf(end).Where(party => !IsUnread(party)))
                    .Select(party => party.IsGroup ? party.OverIpv4() : party),
                .. end.HasInternet ? Internet : [],
            ];
            others = [.. others.SelectMany(ExceptedBy(end).Leaves)];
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
                    string text =
                        $"no {direction.Name()} rule of '{group}' is certain to allow "
                        + $"{Wording.Shorten(gap.ToString(), 80)} {direction.Preposition()} "
                        + $"{(party.IsGroup ? party.Label : end.Text)}";
                    yield return Doubted(group, text) ?? Fault.Of(text, isUnseen);
                }
            }
        }

        return At(row.From.Groups, Direction.Egress, row.To).Concat(At(row.To.Groups, Direction.Ingress, row.From));
    }

    // Why a rule that the plan lacks may be there all the same, if it may.
    private Fault? Doubted(string group, string lack)
    {
        if (HasUnseenRules(group))
        {
            return OwnersRules(group);
        }

        return plan.HasUnseenCode && !isLive ? new(lack, $"it has not seen the program's rules, and {lack}") : null;
    }

    /// <summary>Whether it is a range that the program gives, and that is not known yet.</summary>
    private bool IsOpenOutput(Peer peer) =>
        peer is { Kind: PeerKind.Ipv4 or PeerKind.Ipv6, Variable: { } name }
        && plan.Spec.DeferredVariables.ContainsKey(name)
        && !plan.Secrets.ContainsKey(name)
        && plan.Spec.Loaded.Program.ValueOf(peer) is null;

    private Excepted ExceptedBy(PolicyEnd end) =>
        end.Except is { } except ? new([.. EndsOf(except)], except.Groups) : new([], []);

    private List<FlowEnd> EndsOf(PolicyEnd end) =>
        [.. end.Peers.Select(plan.Spec.Loaded.Secrets.Reveal).SelectMany(model.EndsOf)];

    private bool IsUnread(FlowEnd party) => party.Remote is { } group && Neighbours.Having(plan, group) is null;

    /// <summary>Whether it is a secret that only Pulumi can read.</summary>
    private bool IsUnseen(Peer peer) =>
        peer.Variable is { } name
        && !plan.Secrets.ContainsKey(name)
        && (peer.Kind == PeerKind.Unknown || plan.Spec.Loaded.Secrets.Ciphertexts.ContainsKey(name));

    private GrantBundle[] Bundles(string group, Direction direction) =>
        bundles.GetValueOrDefault((group, direction))
        ?? (bundles[(group, direction)] = GrantBundle.Of(model.Grants(group, direction)));

    /// <param name="Text">What goes against the row.</param>
    /// <param name="Doubt">Why that is not certain, and how to find out.</param>
    private sealed record Fault(string Text, string? Doubt)
    {
        public string Code { get; private init; } = Codes.Policy;

        public static Fault OnOutput(string text) =>
            new(text, $"an output is not known yet, and {text}: the deployment checks it with the value")
            {
                Code = Codes.PolicyOnOutput,
            };

        public static Fault Of(string text, bool isUnseen) =>
            new(
                text,
                isUnseen ? $"it cannot read a value and {text}: 'sgctl deploy' checks it with Pulumi's values" : null
            );
    }
}
