using Infra.Core.Planning;
using Infra.Core.Reading.Imports;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;
using Infra.Terraform.State;

namespace Infra.Terraform.Adoption;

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
                if (hasRows)
                {
                    context.Diagnostics.Warn(Codes.LiveOnly, null, $"'{keyed}' is live and had no row, so a row is "
                        + "added");
                }
            }
            else if (row.Rule.Peer.Variable is null && row.Rule.Peer != keyed.Peer && row.Rule.Peer != rule.Rule.Peer)
            {
                throw new InputException(
                    Codes.ImportConflict,
                    $"EC2 spells this peer {keyed.Peer}, and the import must not change it: write that",
                    row.Location
                );
            }
            else if (row.Description != rule.Description || !TagSet.Same(row.AllTags, rule.Tags))
            {
                context.Diagnostics.Warn(
                    Codes.HeldBack,
                    row.Location,
                    $"'{row.Rule}' has the description '{rule.Description}' and the tags '{TagSet.Format(rule.Tags)}' "
                        + "in EC2: it is imported with those, and gets this row's after 'sgctl adopt --finish'"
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
                    $"'{rule.WithKeys(keys)}' ({rule.Id}) is live and not in the state, and is adopted: check that it "
                        + "is wanted. If another Terraform configuration manages it, add that --state"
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
                    $"'{rule.WithKeys(keys)}' is in the state and not live, and is not created: add a row after the "
                        + "cutover if it is wanted"
                );
            }
        }
    }
}
