using Infra.Core.Planning;
using Infra.Core.Reading.Imports;
using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Live;
using Infra.Operations.Writing;

namespace Infra.Operations.Cutover.Adoption;

/// <summary>Turns live rules into imports, gives rows to those that have none, and reports what differs.</summary>
/// <param name="context">The stack.</param>
/// <param name="keys">The keys of all the stack's live groups by ID.</param>
/// <param name="terraformNames">The names for new rows.</param>
internal sealed class RuleImports(PlanContext context, Dictionary<string, string> keys, RuleNames terraformNames)
{
    /// <summary>The rows to write, for live rules that have none.</summary>
    public List<NamedRule> NewRows { get; } = [];

    /// <summary>The imports of one group by resource name.</summary>
    public SortedDictionary<string, AdoptedRule> Of(List<RuleChange> changes)
    {
        var pending = new SortedDictionary<string, AdoptedRule>(StringComparer.Ordinal);
        bool hasRows = changes.Exists(change => change.Row is not null);
        foreach (var change in changes.Where(change => change.Pairing is Pairing.Live or Pairing.Stray))
        {
            var (rule, row) = (change.Live!, change.Row?.Spec);
            var keyed = rule.WithKeys(keys);
            if (rule.WithHostBits is { } range)
            {
                context.Diagnostics.Error(null, AdoptionMessages.HostBitsBlockImport(keyed, range, rule.HostBitsFix));
            }

            if (row is null)
            {
                NewRows.Add(terraformNames.RowOf(rule, keys));
                row = NewRows[^1].Spec;
                if (hasRows)
                {
                    context.Diagnostics.Warn(null, AdoptionMessages.LiveRuleGetsRow(keyed));
                }
            }
            else if (row.Rule.Peer.Variable is null && row.Rule.Peer != keyed.Peer && row.Rule.Peer != rule.Rule.Peer)
            {
                throw new InputException(AdoptionMessages.PeerSpeltOtherwise(keyed.Peer), row.Location);
            }
            else if (row.Description != rule.Description || !TagSet.Same(row.AllTags, rule.Tags))
            {
                context.Diagnostics.Warn(
                    row.Location,
                    AdoptionMessages.LabelsHeldBack(row.Rule, rule.Description, TagSet.Format(rule.Tags))
                );
            }

            string name = ResourceNames.Of(row.Rule);
            if (
                !pending.TryAdd(
                    name,
                    new AdoptedRule(rule.Id!, rule.Description, rule.Tags)
                    {
                        HasOtherSpellingInEc2 = rule.HasOtherSpellingInEc2,
                    }
                )
            )
            {
                throw new InputException(AdoptionMessages.TwoLiveRulesAlike(pending[name].Id, rule.Id, row.Rule));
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
                    state.Location,
                    AdoptionMessages.LiveAndNotInState(rule.WithKeys(keys), rule.Id)
                );
            }

            foreach (
                var rule in state.Rules.Where(rule =>
                    groupIds.Contains(rule.Rule.Group) && !inEc2.Contains(rule.Identity)
                )
            )
            {
                context.Diagnostics.Warn(state.Location, AdoptionMessages.InStateAndNotLive(rule.WithKeys(keys)));
            }
        }
    }
}
