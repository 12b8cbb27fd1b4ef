using Infra.Core.Planning;
using Infra.Core.Reading.Imports;
using Infra.Core.Spec;
using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Live;
using Infra.Operations.Writing;

namespace Infra.Operations.Cutover.Adoption;

/// <summary>Pairs live rules with the stack's rows and the state's rules, and reports what differs.</summary>
/// <param name="context">The stack.</param>
/// <param name="keys">The keys of all the stack's live groups by ID.</param>
/// <param name="values">Resolves the peers that rows give by variable.</param>
/// <param name="terraformNames">The names for new rows.</param>
internal sealed class RuleMatcher(
    PlanContext context,
    Dictionary<string, string> keys,
    LiveValues values,
    RuleNames terraformNames
)
{
    /// <summary>The rows to write, for live rules that have none.</summary>
    public List<NamedRule> NewRows { get; } = [];

    /// <summary>A group's rows by the live rule that each stands for.</summary>
    public ILookup<Rule?, RuleSpec> Index(IEnumerable<RuleSpec> declared) =>
        declared.ToLookup(row =>
            values.Resolve(row.Rule.Peer, row.Location) is { } peer
                ? LiveRule.IdentityOf(new LiveRule(row.Rule with { Peer = peer }, null).WithKeys(keys))
                : null
        );

    public RuleSpec? RowOf(LiveRule rule, ILookup<Rule?, RuleSpec> rows) =>
        rows[LiveRule.IdentityOf(rule.WithKeys(keys))].FirstOrDefault();

    /// <summary>The imports of one group by resource name.</summary>
    public SortedDictionary<string, AdoptedRule> Match(IEnumerable<LiveRule> live, ILookup<Rule?, RuleSpec> rows)
    {
        var pending = new SortedDictionary<string, AdoptedRule>(StringComparer.Ordinal);
        foreach (var rule in live)
        {
            var keyed = rule.WithKeys(keys);
            var row = RowOf(rule, rows);
            if (rule.WithHostBits is { } range)
            {
                context.Diagnostics.Error(
                    Codes.HostBits,
                    null,
                    $"'{keyed}' is {range} in EC2, and the provider refuses to import a range with host bits: "
                        + $"{rule.HostBitsFix}"
                );
            }

            if (row is null)
            {
                NewRows.Add(terraformNames.RowOf(rule, keys));
                row = NewRows[^1].Spec;
                Note(rows.Count > 0, Codes.LiveOnly, null, $"'{keyed}' is live and had no row: it gets one");
            }
            else if (row.Rule.Peer.Variable is null && row.Rule.Peer != keyed.Peer && row.Rule.Peer != rule.Rule.Peer)
            {
                throw new InputException(
                    Codes.ImportConflict,
                    $"EC2 spells this peer {keyed.Peer}, and the import must not change it: write that",
                    row.Location
                );
            }
            else
            {
                Note(
                    row.Description != rule.Description || !TagSet.Same(row.AllTags, rule.Tags),
                    Codes.HeldBack,
                    row.Location,
                    $"'{row.Rule}' has the description '{rule.Description}' and the tags "
                        + $"'{TagSet.Format(rule.Tags)}' in "
                        + "EC2: it is imported with those, and gets this row's after 'sgctl adopt --finish'"
                );
            }

            string name = ResourceNames.Of(row.Rule);
            if (
                !pending.TryAdd(
                    name,
                    new AdoptedRule(rule.Id!, rule.Description, rule.Tags) { IsRespelt = rule.IsRespelt }
                )
            )
            {
                throw new InputException(
                    Codes.ImportConflict,
                    $"{pending[name].Id} and {rule.Id} are both '{row.Rule}': revoke one of them first"
                );
            }
        }

        return pending;
    }

    public void CompareWithStates(
        IReadOnlyList<TerraformState> states,
        IReadOnlyList<LiveRule> live,
        HashSet<string> groupIds,
        HashSet<Rule> foreign
    )
    {
        var known = states.SelectMany(state => state.Rules).Select(rule => rule.Identity).Concat(foreign).ToHashSet();
        var inEc2 = live.Select(rule => rule.Identity).ToHashSet();
        foreach (var state in states)
        {
            var managed = state.Groups.Select(resource => resource.GroupId).Intersect(groupIds).ToHashSet();
            foreach (
                var rule in live.Where(rule => managed.Contains(rule.Rule.Group) && !known.Contains(rule.Identity))
            )
            {
                context.Diagnostics.Warn(
                    Codes.LiveOnly,
                    state.Location,
                    $"'{rule.WithKeys(keys)}' ({rule.Id}) is live and not in the state, and is adopted: check "
                        + "that it is wanted. If another Terraform configuration manages it, add that --state"
                );
            }

            foreach (
                var rule in state.Rules.Where(rule =>
                    groupIds.Contains(rule.Rule.Group) && !inEc2.Contains(rule.Identity)
                )
            )
            {
                context.Diagnostics.Warn(
                    Codes.StateOnly,
                    state.Location,
                    $"'{rule.WithKeys(keys)}' is in the state and not live, and is not created: add a row after "
                        + "the cutover if it is wanted"
                );
            }
        }
    }

    private void Note(bool applies, string code, Location? place, string message)
    {
        if (applies)
        {
            context.Diagnostics.Warn(code, place, message);
        }
    }
}
