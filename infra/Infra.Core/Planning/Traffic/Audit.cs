using Infra.Core.Planning.Checks;

namespace Infra.Core.Planning.Traffic;

/// <summary>Looks for what a reviewer would hold against a plan.</summary>
internal sealed class Audit(Plan plan, DiagnosticBag diagnostics)
{
    private const int RowsNamed = 3,
        DaysOfNotice = 14;

    private readonly TrafficModel model = new(plan.RuleSet);

    /// <summary>What was reported, with its rule.</summary>
    public List<(Finding Finding, PlannedRule Rule)> Found { get; } = [];

    public void Run(HashSet<Finding> wanted, DateOnly today)
    {
        foreach (var rules in model.Rules)
        {
            var (group, direction) = rules.Key;
            if (direction == Direction.Ingress && wanted.Contains(Finding.Exposed))
            {
                Exposed(group);
            }

            var allowance = wanted.Contains(Finding.Covered) ? model.Build(group, direction) : null;
            foreach (var rule in rules)
            {
                Covered(rule, allowance);
                if (
                    direction == Direction.Ingress
                    && rule.Rule.Peer.Kind == PeerKind.Group
                    && wanted.Contains(Finding.OneSided)
                )
                {
                    OneSided(rule);
                }

                if (rule.Spec.Expires is { } day && wanted.Contains(Finding.Expired))
                {
                    Expiry(rule, day, today);
                }
            }
        }

        foreach (var use in wanted.Contains(Finding.NearQuota) ? Quota.Use(plan) : [])
        {
            if (
                use.Used * 5L >= plan.RulesPerGroup * 4L
                && !model
                    .Rules[(use.Group, use.Direction)]
                    .Any(rule => rule.Spec.Waivers.ContainsKey(Finding.NearQuota))
            )
            {
                Report(
                    Finding.NearQuota,
                    use.Last,
                    $"'{use.Group}' has {use} of {plan.RulesPerGroup}, and a change "
                        + "needs room for old and new rules together: merge ranges, or split the group"
                );
            }
        }
    }

    private void Expiry(PlannedRule rule, DateOnly day, DateOnly today)
    {
        string date = Wording.Day(day);
        if (day < today)
        {
            string problem = $"'{rule.Rule}' expired on {date} and is still deployed: remove the row, or move the date";
            Report(Finding.Expired, rule, problem);
        }
        else if (day.DayNumber - today.DayNumber <= DaysOfNotice && !rule.Spec.Waivers.ContainsKey(Finding.Expired))
        {
            string then = plan.Spec.FailOn.Contains(Finding.Expired) ? ", and then stops each deployment" : "";
            diagnostics.Warn(
                Codes.Expiring,
                rule.Location,
                $"'{rule.Rule}' expires after {date}{then}. It stays open until the row is removed: remove it by then, "
                    + "or move the date"
            );
        }
    }

    private void Exposed(string group)
    {
        foreach (var (rule, ports, with) in Exposure.Find(model.Grants(group, Direction.Ingress)))
        {
            string what = rule.Rule.Service is { FromPort: null } or { FromPort: <= 1, ToPort: Service.MaxPort }
                ? "every port"
                : Wording.List(ports.Distinct());
            string together =
                with.Count < 2 ? "" : $", together with {Rows(with.Where(other => other.Resource != rule.Resource))}";
            Report(Finding.Exposed, rule, $"'{rule.Rule}' opens {what} to the internet{together}: narrow the source");
        }
    }

    private void Covered(PlannedRule rule, Allowance? allowance)
    {
        // An Elastic Fabric Adapter's traffic has no IP address, so only a rule for the group itself allows it.
        if (allowance is null || (rule.Rule.Service == Service.All && rule.Rule.Peer.Value == rule.Rule.Group))
        {
            return;
        }

        var services = ServiceSet.Of(rule.Rule.Service);
        var parties = model.EndsOf(rule.Rule.Peer);
        if (Array.TrueForAll(parties, party => allowance.NotForAll(party, services, withoutOne: true).IsEmpty))
        {
            var others = parties
                .SelectMany(party => allowance.Allowing(party, services))
                .Where(o => o.Resource != rule.Resource);
            Report(
                Finding.Covered,
                rule,
                $"'{rule.Rule}' adds nothing to what {Rows(others)} already allow: remove it, or narrow the others"
            );
        }
    }

    private void OneSided(PlannedRule rule)
    {
        var (group, _, service, source) = rule.Rule;
        var blocked = model.Blocked(source.Value, Direction.Egress, Peer.Group(group), ServiceSet.Of(service));
        if (!blocked.IsEmpty)
        {
            Report(
                Finding.OneSided,
                rule,
                $"'{group}' lets in {service} from '{source}', but no egress rule of "
                    + $"'{source}' allows {Wording.Shorten(blocked.ToString(), 120)} to '{group}': add one, "
                    + "or narrow this rule"
            );
        }
    }

    private static string Rows(IEnumerable<PlannedRule> rules) =>
        rules.Select(rule => rule.Location).Distinct().Take(RowsNamed + 1).ToList() is var rows
        && rows.Count > RowsNamed
            ? $"the rules at {string.Join(", ", rows.Take(RowsNamed))} and others"
            : $"the rules at {string.Join(", ", rows)}";

    private void Report(Finding finding, PlannedRule rule, string message)
    {
        if (rule.Spec.Waivers.ContainsKey(finding))
        {
            return;
        }

        Found.Add((finding, rule));

        // A pending import cannot be edited, so an error would block the cutover with no way to mend it.
        bool isError = plan.Spec.FailOn.Contains(finding) && rule.ImportId is null;
        diagnostics.Add(
            new Diagnostic(
                finding.Code(),
                isError ? Severity.Error : Severity.Warning,
                $"{message}. To accept it, {rule.Spec.HowToWaive(finding)}",
                rule.Location
            )
        );
    }
}
