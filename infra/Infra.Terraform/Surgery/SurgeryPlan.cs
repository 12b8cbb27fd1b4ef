using Infra.Stacks.Live;
using Infra.Terraform.State;

namespace Infra.Terraform.Surgery;

/// <summary>A live rule, and the new resource that takes it.</summary>
internal sealed record RuleImport(string Address, string Id);

/// <summary>What moves inline rules to standalone resources inside Terraform, with no change in EC2.</summary>
internal sealed class SurgeryPlan
{
    /// <summary>The addresses of old rule resources, to take out of the state.</summary>
    public List<string> Removals { get; } = [];

    public List<RuleImport> Imports { get; } = [];

    /// <summary>The groups whose address changes.</summary>
    public List<PlannedChange> Moves { get; } = [];

    /// <summary>The groups that get new rule resources.</summary>
    public List<string> GroupIds { get; } = [];

    /// <param name="state">The current state.</param>
    /// <param name="changes">The plan of the refactored configuration.</param>
    /// <param name="place">The plan's file.</param>
    /// <param name="live">EC2 in a region, or in the default one. It is read only for the rule types whose import ID is
    /// the <c>sgr-</c> ID.</param>
    /// <param name="diagnostics">Takes all that stands in the way.</param>
    public static SurgeryPlan Of(
        TerraformState state,
        List<PlannedChange> changes,
        Location place,
        Func<string?, ILiveSource> live,
        DiagnosticBag diagnostics
    )
    {
        var surgery = new SurgeryPlan();
        CheckPlan(state, changes, place, diagnostics);
        var created = changes.FindAll(change => change is { Creates: true, After: { Group: null } });
        if (diagnostics.HasErrors)
        {
            return surgery;
        }

        var groupIds = created.Select(change => change.After!.GroupId).ToHashSet();
        var existing = (
            created.Exists(change => change.LegacyImportId is null)
                ? ReadRules(live, state, groupIds)
                : changes
                    .SelectMany(change => change.Before?.Rules ?? [])
                    .Where(rule => groupIds.Contains(rule.Rule.Group))
        )
            .DistinctBy(rule => rule.Identity)
            .ToDictionary(rule => rule.Identity);
        var owners = new Dictionary<Rule, string>();
        foreach (
            var change in changes.Where(change => change.After is { Group: null }).OrderBy(change => change.Creates)
        )
        {
            Claim(change, owners, place, diagnostics);
            if (change.Creates && ImportId(change, existing, place, diagnostics) is { } id)
            {
                surgery.Imports.Add(
                    new RuleImport(
                        change.Address,
                        change.After is { HasRegionArgument: true, Region: var region } ? $"{id}@{region}" : id
                    )
                );
            }
        }

        // Destroying the old resource would revoke the rule that the new one has imported.
        surgery.Removals.AddRange(
            changes
                .Where(change =>
                    change.Before is { Group: null } old
                    && (change.Creates || change.After is null)
                    && (
                        old.Rules.Exists(rule => owners.ContainsKey(rule.Identity))
                        || surgery.Imports.Exists(i => i.Address == change.Address)
                    )
                )
                .Select(change => change.StateAddress)
        );
        foreach (var rule in existing.Values.Where(rule => !owners.ContainsKey(rule.Identity)))
        {
            diagnostics.Warn(
                Codes.Surgery,
                place,
                $"'{rule.Rule}' exists, and no planned resource has it: add one, or revoke it"
            );
        }

        if (surgery.Imports.Count == 0)
        {
            diagnostics.Error(
                Codes.Surgery,
                place,
                "the plan creates no rule that exists, so there is nothing to move: plan the refactored configuration"
            );
        }

        surgery.Moves.AddRange(
            changes.Where(change => change.After?.Group is not null && change.StateAddress != change.Address)
        );
        surgery.GroupIds.AddRange(groupIds.Order(StringComparer.Ordinal));
        return surgery;
    }

    /// <summary>Reports the old resources that no <c>removed</c> block can name.</summary>
    public void CheckBlocks(
        TerraformState state,
        List<PlannedChange> changes,
        Location place,
        DiagnosticBag diagnostics
    )
    {
        var kept = changes
            .Where(change => change.After is not null || !Removals.Contains(change.StateAddress))
            .Select(change => Address.Block(change.Address))
            .ToHashSet();
        foreach (
            string address in Removals.Where(address =>
                state.Program == "tofu" || kept.Contains(Address.Block(address))
            )
        )
        {
            diagnostics.Error(
                place,
                MustLeaveState(
                    address,
                    state.Program == "tofu"
                        ? "OpenTofu 1.9 refuses the 'removed' block for that: use"
                        : "a 'removed' block would cover the rest of its resource too: give the new "
                            + "resource another name, or use"
                )
            );
        }
    }

    private static Message MustLeaveState(string address, string obstacle) =>
        new(Codes.Surgery, $"{address} must leave the state, and " + obstacle + " the script, with no --out");

    private static List<LiveRule> ReadRules(
        Func<string?, ILiveSource> open,
        TerraformState state,
        HashSet<string> groupIds
    )
    {
        var regions = state
            .Resources.Where(resource => resource.Region is not null)
            .ToLookup(resource => resource.GroupId, resource => resource.Region);
        var rules = new List<LiveRule>();

        // A group that another state manages may be in any region of this one.
        string?[] anywhere = [null, .. regions.SelectMany(region => region).Distinct()];
        foreach (var ids in groupIds.GroupBy(id => regions[id].FirstOrDefault()))
        {
            var unseen = ids.ToList();
            foreach (var live in (ids.Key is null ? anywhere : [ids.Key]).TakeWhile(_ => unseen.Count > 0).Select(open))
            {
                var found = live.Rules(unseen);
                rules.AddRange(found);
                unseen = [.. unseen.Except(found.Select(rule => rule.Rule.Group))];

                // In the wrong region or account EC2 answers with no rules, and every planned one would look new.
                unseen = unseen.Count == 0 ? [] : [.. unseen.Except(live.Groups().Select(group => group.Id))];
            }

            if (unseen.Count > 0)
            {
                throw new InputException(
                    Codes.MissingGroup,
                    $"{Wording.List(unseen)} cannot be found{(ids.Key is null ? "" : $" in {ids.Key}")}: check the "
                        + "region and the account"
                );
            }
        }

        return rules;
    }

    private static void CheckPlan(
        TerraformState state,
        List<PlannedChange> changes,
        Location place,
        DiagnosticBag diagnostics
    )
    {
        var inState = state.Resources.ToLookup(resource => resource.Address, resource => resource.GroupId);
        foreach (var change in changes)
        {
            string? problem = change switch
            {
                { Before: { } old } when !inState[change.StateAddress].Contains(old.GroupId) =>
                    "is not in the state as the plan has it: pull the state and plan again",
                { Before.Group: not null, After: null } =>
                    "would be destroyed: keep its name, description and VPC, and add a 'moved' block if "
                        + "its address changed",
                { Before: { Group: not null } old, After: { } now }
                    when old.Rules.ExceptBy(now.Rules.Select(r => r.Identity), r => r.Identity).Any() =>
                    "would lose rules: leave 'ingress' and 'egress' out of it altogether, since even an "
                        + "empty list revokes",
                { Creates: true, After: null } when !StateResource.IsGroup(change.Type) =>
                    "has values that are known only after an apply: add new groups and their rules after the surgery",
                _ => null,
            };
            if (problem is not null)
            {
                diagnostics.Error(Codes.Surgery, place, $"{change.Address} {problem}");
            }
        }
    }

    private static void Claim(
        PlannedChange change,
        Dictionary<Rule, string> owners,
        Location place,
        DiagnosticBag diagnostics
    )
    {
        foreach (var rule in change.After!.Rules.Where(rule => !owners.TryAdd(rule.Identity, change.Address)))
        {
            diagnostics.Error(
                Codes.Surgery,
                place,
                $"{change.Address} and {owners[rule.Identity]} both have '{rule.Rule}', and deleting either would "
                    + "revoke it: keep it in one"
            );
        }
    }

    private static string? ImportId(
        PlannedChange change,
        Dictionary<Rule, LiveRule> existing,
        Location place,
        DiagnosticBag diagnostics
    )
    {
        var rules = change.After!.Rules;
        var lacking = rules.FindAll(rule => !existing.ContainsKey(rule.Identity));
        if (lacking.Count == rules.Count)
        {
            diagnostics.Warn(Codes.Surgery, place, $"{change.Address} does not exist yet: the next apply creates it");
        }
        else if (lacking.Count > 0)
        {
            diagnostics.Error(
                Codes.Surgery,
                place,
                $"{change.Address} exists only in part, so it can be neither imported nor created: add "
                    + $"{Wording.List(lacking.Select(rule => rule.Rule.Peer))} after the surgery"
            );
        }

        return lacking.Count > 0 ? null : change.LegacyImportId ?? existing[rules[0].Identity].Id;
    }
}
