using Infra.Core.Planning;
using Infra.Core.Planning.Checks;
using Infra.Core.Planning.Traffic;
using Infra.Core.Spec;

namespace Infra.Stacks.Live;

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
        Compare(plan, plan.Rules, live, wholeVpc).Sorted();

    /// <summary>
    /// The differences of the groups that wait to be imported. The rest of the stack need not be readable.
    /// </summary>
    public static List<Difference> FindPending(Plan plan, ILiveSource live) =>
        Compare(plan, plan.Rules.Where(rule => rule.ImportId is not null), live, wholeVpc: false)
            .Sorted()
            .FindAll(found => !found.IsAccounted && plan.Group(found.Group)?.IsPending == true);

    /// <summary>The rules that are live. One that has no row has its ID for a place.</summary>
    public static RuleSet RulesOf(Plan plan, List<Difference> found)
    {
        var missing = found.FindAll(one => one.Kind == DifferenceKind.Missing);
        var rules = missing.Select(one => one.Rule).ToHashSet();
        var groups = missing.Where(one => one.Rule is null).Select(one => one.Group).ToHashSet();
        var unlisted =
            from one in found
            where one is { HasNoRow: true, Rule: not null }
            let id = one.LiveId ?? ResourceNames.Of(one.Rule!)
            select new PlannedRule(id, new RuleSpec(one.Rule!, new Location(id)));
        var rows = plan.Rules.Where(row => !rules.Contains(row.Rule) && !groups.Contains(row.Rule.Group));
        return plan.RuleSet with { Rules = [.. rows, .. unlisted] };
    }

    /// <summary>Judges the policy by what is live. Gives the breaches, and warns of what cannot be told.</summary>
    public static List<Diagnostic> Breaches(Plan plan, List<Difference> found, DiagnosticBag diagnostics)
    {
        var results = new DiagnosticBag();
        new PolicyCheck(plan, RulesOf(plan, found).Rules, isLive: true).Run(plan.PolicyRows, results);
        diagnostics.AddRange(results.Sorted().Where(result => result.Severity == Severity.Warning));
        return results.Sorted().FindAll(result => result.Severity == Severity.Error);
    }

    /// <summary>Warns where foreign rules leave no room for the stack's own.</summary>
    public static void CheckForeignQuota(Plan plan, List<Difference> found, DiagnosticBag diagnostics)
    {
        var foreign = found
            .Where(item => item.Kind == DifferenceKind.Foreign)
            .Select(item => item.Rule!)
            .ToLookup(rule => (rule.Group, rule.Direction));
        foreach (var use in foreign.Count == 0 ? [] : Quota.Use(plan))
        {
            var total = foreign[(use.Group, use.Direction)]
                .Aggregate(use.Weight, (sum, rule) => sum.Plus(Quota.WeightOf(rule.Peer, plan)));
            if (total.Most > plan.RulesPerGroup)
            {
                diagnostics.Warn(
                    Codes.QuotaDuringChange,
                    use.Last.Location,
                    $"'{use.Group}' has {total.Describe(use.Direction)} with its foreign ones, and the quota is "
                        + $"{plan.RulesPerGroup}: split the group, or set 'rulesPerGroup' to your account's quota"
                );
            }
        }
    }

    /// <summary>The IDs of the plan's resources that are live.</summary>
    public static DeployedIds LiveIds(Plan plan, ILiveSource live) => FindWithIds(plan, live).Ids;

    public static (List<Difference> Found, DeployedIds Ids) FindWithIds(Plan plan, ILiveSource live)
    {
        var drift = Compare(plan, plan.Rules, live, wholeVpc: false);
        var lists = plan
            .PrefixLists.Select(list => (list.Key, Id: drift.values.PrefixListId(list.Name)))
            .Where(list => list.Id is not null)
            .ToDictionary(list => list.Key, list => list.Id!);
        string? vpc = plan.Vpc.Cidr is null ? null : drift.values.VpcId;
        return (drift.found, new DeployedIds(vpc, drift.ids, drift.ruleIds, lists));
    }

    private static Drift Compare(Plan plan, IEnumerable<PlannedRule> rules, ILiveSource live, bool wholeVpc)
    {
        if (plan.IsIncomplete)
        {
            throw new InputException(
                Codes.HiddenValue,
                "sgctl cannot read all of the stack's settings, so it cannot tell what is a stray: pass --config-json",
                plan.Spec.Loaded.Places.File
            );
        }

        var drift = new Drift(plan, live);
        drift.CompareGroups(wholeVpc);
        drift.CompareRules(rules);
        drift.ExcuseProgram();
        return drift;
    }

    // What looks like a stray may be the program's, so nothing may advise to revoke it.
    private void ExcuseProgram()
    {
        var held = plan.Spec.Loaded.Program.Deployed?.Ids;
        foreach (var (index, stray) in found.Index().Where(one => one.Item.Kind == DifferenceKind.Stray).ToList())
        {
            bool isHeld = held?.Contains(stray.LiveId ?? "") == true;
            bool isOwnGroup = isHeld && stray.Rule is null;
            if (plan.HasUnseenCode || isOwnGroup)
            {
                found[index] = stray with
                {
                    Kind = isHeld ? DifferenceKind.InCode : DifferenceKind.Unknown,
                    Message = stray.Rule is null ? "a group that is not in the files" : stray.Message,
                    Row = null,
                    Revoke = null,
                };
            }
        }
    }

    private void CompareGroups(bool wholeVpc)
    {
        var all = live.Groups();
        var byId = all.ToDictionary(group => group.Id);

        foreach (var group in plan.Groups)
        {
            var match = group.KnownId is not null || group.HasUnknownVpc
                ? byId.GetValueOrDefault(group.KnownId ?? DeployedId(group) ?? "")
                : values.GroupNamed(group.Name, group.VpcId);
            if (match is null)
            {
                string message = $"the group {group.ImportId ?? group.Name}, with all its rules";
                found.Add(new(DifferenceKind.Missing, group.Key, true, message) { Location = group.Location });
                continue;
            }

            ids[group.Key] = match.Id;
            if (plan.OfOthers.ContainsKey(group.Key))
            {
                continue;
            }

            var changed = new Difference(DifferenceKind.Changed, group.Key, false, "the group")
            {
                LiveId = match.Id,
                Location = group.Location,
            };
            Compare(changed, "description", group.IsDefault ? match.Description : group.Description, match.Description);
            Compare(changed, "tags", Tags(group.Tags, group.IgnoreChanges), TagSet.Format(match.Tags));
        }

        if (values.WrongRanges() is { } wrong)
        {
            found.Add(new(DifferenceKind.Changed, "vpc", true, wrong) { Location = plan.Spec.Loaded.Places.Of("vpc") });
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
                    && GroupOwners.Of(group, plan.Spec.Neighbours, live) is null
                )
                .Select(group => new Difference(
                    DifferenceKind.Stray,
                    group.Id,
                    true,
                    $"the group {Wording.Quote(group.Name)}: 'sgctl adopt --group-id {group.Id}' takes it over"
                )
                {
                    LiveId = group.Id,
                })
        );
    }

    private string? DeployedId(PlannedGroup group) =>
        plan.Spec.Loaded.Program.Deployed is { } deployed
            ? deployed.GroupIds.GetValueOrDefault(group.Key)
            : throw new InputException(
                Codes.HiddenValue,
                $"the program supplies the VPC of '{group.Key}', so only Pulumi's state tells which group it is: "
                    + "sign in to the backend that has this stack",
                group.Location
            );

    private void CompareRules(IEnumerable<PlannedRule> rules)
    {
        var keys = ids.ToDictionary(group => group.Value, group => group.Key);
        var rows = rules.Where(rule => ids.ContainsKey(rule.Rule.Group)).ToList();

        // A peer that cannot be resolved is an error, also where the groups have no rules.
        rows.ForEach(row => values.Resolve(row.Rule.Peer, row.Location));
        var match = RuleMatch.ByContent(plan.Spec, rows, keys, values, key => plan.Group(key)?.Name);
        foreach (var change in match.With(live.Rules(keys.Keys)))
        {
            switch (change)
            {
                case { Pairing: Pairing.Live, Row: { } row, Live: { } rule }:
                    ruleIds[row.Resource] = rule.Id!;
                    CompareLabels(row, rule);
                    break;
                case { Row: { } row }:
                    var missing = Difference.Of(DifferenceKind.Missing, row, change.Live?.Id);
                    string twin = change.Live is null ? "" : ", which is the same in EC2 as another row: remove one";
                    found.Add(missing with { Message = missing.Message + twin });
                    break;
                default:
                    found.Add(Difference.Undeclared(change, keys, live.Region));
                    break;
            }
        }
    }

    private void CompareLabels(PlannedRule row, LiveRule rule)
    {
        var changed = Difference.Of(DifferenceKind.Changed, row, rule.Id) with { IsTraffic = false };
        if (row.ImportId is not null && rule.WithHostBits is { } range)
        {
            string message = $"{row.Rule} is {range} in EC2, which cannot be imported: {rule.HostBitsFix}";
            found.Add(changed with { Message = message });
        }

        Compare(changed, "import ID", row.ImportId ?? rule.Id, rule.Id);
        Compare(changed, "description", row.Description, rule.Description);
        Compare(changed, "tags", Tags(row.Tags, row.IgnoreChanges), TagSet.Format(rule.Tags));
    }

    private List<Difference> Sorted() =>
        [.. found.OrderBy(one => one.Group, StringComparer.Ordinal).ThenBy(one => one.Message, StringComparer.Ordinal)];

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
