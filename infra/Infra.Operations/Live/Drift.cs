using Infra.Core.Planning;
using Infra.Core.Planning.Checks;

namespace Infra.Operations.Live;

/// <summary>The live IDs of a plan's VPC, groups, rules and prefix lists, by resource name.</summary>
internal sealed record DeployedIds(
    string? Vpc,
    Dictionary<string, string> Groups,
    Dictionary<string, string> Rules,
    Dictionary<string, string> Lists
);

/// <summary>Compares a plan with EC2.</summary>
internal sealed class Drift
{
    private readonly Dictionary<string, string> ids = [];
    private readonly Dictionary<string, string> ruleIds = [];
    private readonly List<Difference> found = [];
    private readonly Plan plan;
    private readonly ILiveSource live;
    private readonly LiveValues values;

    private Drift(Plan plan, ILiveSource live) => (this.plan, this.live, values) = (plan, live, new(plan.Spec, live));

    /// <param name="plan">The stack.</param>
    /// <param name="live">EC2.</param>
    /// <param name="wholeVpc">Whether other groups are strays also in a VPC that the stack did not create.</param>
    public static List<Difference> Find(Plan plan, ILiveSource live, bool wholeVpc) =>
        [
            .. Compare(plan, live, wholeVpc)
                .found.OrderBy(d => d.Group, StringComparer.Ordinal)
                .ThenBy(d => d.Message, StringComparer.Ordinal),
        ];

    /// <summary>
    /// The differences of the groups that wait to be imported. The rest of the stack need not be readable.
    /// </summary>
    public static List<Difference> FindPending(Plan plan, ILiveSource live)
    {
        var pending = new Plan(plan.Spec)
        {
            Groups = plan.Groups,
            Rules = [.. plan.Rules.Where(rule => rule.ImportId is not null)],
        };
        return Find(pending, live, wholeVpc: false)
            .FindAll(found => found.Kind != Difference.Foreign && plan.Group(found.Group)?.IsPending == true);
    }

    /// <summary>Warns where foreign rules leave no room for the stack's own.</summary>
    public static void CheckForeignQuota(Plan plan, List<Difference> found, DiagnosticBag diagnostics)
    {
        var foreign = found
            .Where(item => item.Kind == Difference.Foreign)
            .Select(item => item.Rule!)
            .ToLookup(rule => (rule.Group, rule.Direction));
        foreach (var use in foreign.Count == 0 ? [] : Quota.Use(plan))
        {
            var total = foreign[(use.Group, use.Direction)]
                .Aggregate(use.Weight, (sum, rule) => sum.Plus(Quota.WeightOf(rule.Peer, plan)));
            if (total.Most > plan.RulesPerGroup)
            {
                diagnostics.Warn(
                    use.Last.Location,
                    LiveMessages.OverQuotaWithForeign(use.Group, total.Describe(use.Direction), plan.RulesPerGroup)
                );
            }
        }
    }

    /// <summary>The IDs of the plan's resources that are live.</summary>
    public static DeployedIds LiveIds(Plan plan, ILiveSource live)
    {
        var drift = Compare(plan, live, false);
        var lists = plan
            .PrefixLists.Select(list => (list.Key, Id: drift.values.PrefixListId(list.Name)))
            .Where(list => list.Id is not null)
            .ToDictionary(list => list.Key, list => list.Id!);
        return new DeployedIds(plan.Vpc.Cidr is null ? null : drift.values.VpcId, drift.ids, drift.ruleIds, lists);
    }

    private static Drift Compare(Plan plan, ILiveSource live, bool wholeVpc)
    {
        if (plan.IsIncomplete)
        {
            throw new InputException(LiveMessages.VerifyLacksSettings(), plan.Spec.Loaded.Places.File);
        }

        var drift = new Drift(plan, live);
        drift.CompareGroups(wholeVpc);
        drift.CompareRules();
        return drift;
    }

    private void CompareGroups(bool wholeVpc)
    {
        var all = live.Groups();
        var byId = all.ToDictionary(group => group.Id);

        foreach (var group in plan.Groups)
        {
            var match = group.KnownId is { } id
                ? byId.GetValueOrDefault(id)
                : values.GroupNamed(group.Name, group.VpcId);
            if (match is null)
            {
                found.Add(
                    new("missing", group.Key, true, $"the group {group.ImportId ?? group.Name}, with all its rules")
                    {
                        Location = group.Location,
                    }
                );
                continue;
            }

            ids[group.Key] = match.Id;
            if (group.ExistingId is not null)
            {
                continue;
            }

            var changed = new Difference("changed", group.Key, false, "the group")
            {
                LiveId = match.Id,
                Location = group.Location,
            };
            Compare(changed, "description", group.IsDefault ? match.Description : group.Description, match.Description);
            Compare(changed, "tags", Tags(group.Tags, group.IgnoreChanges), TagSet.Format(match.Tags));
        }

        var ours = ids.Values.ToHashSet();
        var owners = ours.Select(id => byId[id].Owner).ToHashSet();
        var vpcs =
            wholeVpc ? ours.Select(id => byId[id].VpcId).ToHashSet()
            : plan.Vpc.Cidr is null ? []
            : [values.VpcId ?? ""];
        found.AddRange(
            all.Where(group =>
                    vpcs.Contains(group.VpcId)
                    && (owners.Count == 0 || owners.Contains(group.Owner))
                    && !group.IsDefault
                    && !ours.Contains(group.Id)
                )
                .Select(group => new Difference(
                    "stray",
                    group.Id,
                    true,
                    $"the group {Wording.Quote(group.Name)}: " + $"'sgctl adopt --group-id {group.Id}' takes it over"
                )
                {
                    LiveId = group.Id,
                })
        );
    }

    private void CompareRules()
    {
        var keys = ids.ToDictionary(group => group.Value, group => group.Key);
        var unmatched = live.Rules(keys.Keys).ToHashSet<LiveRule>(ReferenceEqualityComparer.Instance);
        var byIdentity = unmatched.ToLookup(rule => rule.Identity);
        foreach (var rule in plan.Rules.Where(rule => ids.ContainsKey(rule.Rule.Group)))
        {
            var peer =
                rule.Rule.Peer.Kind != PeerKind.Group ? values.Resolve(rule.Rule.Peer, rule.Location)
                : ids.TryGetValue(rule.Rule.Peer.Value, out string? id) ? Peer.ExternalGroup(id)
                : null;
            var match = peer is null
                ? null
                : byIdentity[LiveRule.IdentityOf(rule.Rule with { Group = ids[rule.Rule.Group], Peer = peer })]
                    .FirstOrDefault();
            var difference = new Difference("changed", rule.Rule.Group, false, rule.Rule.ToString())
            {
                Rule = rule.Rule,
                LiveId = match?.Id,
                Location = rule.Location,
            };
            if (match is null)
            {
                found.Add(difference with { Kind = "missing", IsTraffic = true });
                continue;
            }

            if (!unmatched.Remove(match))
            {
                found.Add(
                    difference with
                    {
                        Kind = "missing",
                        IsTraffic = true,
                        Message = $"{rule.Rule}, which is the same in EC2 as another row: remove one",
                    }
                );
                continue;
            }

            ruleIds[rule.Resource] = match.Id!;
            if (rule.ImportId is not null && match.WithHostBits is { } range)
            {
                found.Add(
                    difference with
                    {
                        Message = $"{rule.Rule} is {range} in EC2, which cannot be imported: {match.HostBitsFix}",
                    }
                );
            }

            Compare(difference, "import ID", rule.ImportId ?? match.Id, match.Id);
            Compare(difference, "description", rule.Description, match.Description);
            Compare(difference, "tags", Tags(rule.Tags, rule.IgnoreChanges), TagSet.Format(match.Tags));
        }

        found.AddRange(unmatched.Select(rule => Difference.Undeclared(rule, plan, keys, live.Region)));
    }

    private string Tags(IReadOnlyDictionary<string, string> tags, IReadOnlyList<string> ignored) =>
        TagSet.Format(
            plan.Spec.Loaded.Provider.WithoutIgnored(
                ignored.Contains("tags") ? tags : TagSet.Merge(plan.Spec.Loaded.Provider.DefaultTags, tags)
            )
        );

    private void Compare(Difference about, string what, string? wanted, string? actual)
    {
        if ((wanted ?? "") != (actual ?? ""))
        {
            found.Add(
                about with
                {
                    Message = $"{about.Message} has the {what} '{actual}' in EC2, and '{wanted}' in the stack",
                }
            );
        }
    }
}
