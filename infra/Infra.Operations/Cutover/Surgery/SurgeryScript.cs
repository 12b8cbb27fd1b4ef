using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Live;
using Infra.Operations.Writing;

namespace Infra.Operations.Cutover.Surgery;

/// <summary>
/// The commands that move inline rules to standalone resources inside Terraform, with no change in EC2.
/// </summary>
/// <param name="Removals">The addresses to take out of the state.</param>
/// <param name="Imports">The rules and then the groups to import.</param>
internal sealed record SurgeryScript(List<string> Removals, List<(string Address, string Id)> Imports)
{
    /// <param name="state">The current state.</param>
    /// <param name="changes">The plan of the refactored configuration.</param>
    /// <param name="place">The plan's file.</param>
    /// <param name="live">EC2. It is read only for the rule types whose import ID is the <c>sgr-</c> ID.</param>
    /// <param name="diagnostics">Takes all that stands in the way.</param>
    public static SurgeryScript Plan(
        TerraformState state,
        List<PlannedChange> changes,
        Location place,
        ILiveSource live,
        DiagnosticBag diagnostics
    )
    {
        var script = new SurgeryScript([], []);
        CheckPlan(state, changes, place, diagnostics);
        var created = changes.FindAll(change => change is { Creates: true, After: { Group: null } });
        if (diagnostics.HasErrors)
        {
            return script;
        }

        var groupIds = created.Select(change => change.After!.GroupId).ToHashSet();
        var existing = (
            created.Exists(change => change.LegacyImportId is null)
                ? ReadRules(live, groupIds)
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
                script.Imports.Add((change.Address, id));
            }
        }

        // Destroying the old resource would revoke the rule that the new one has imported.
        script.Removals.AddRange(
            changes
                .Where(change =>
                    change.Before is { Group: null } old
                    && (change.Creates || change.After is null)
                    && (
                        old.Rules.Exists(rule => owners.ContainsKey(rule.Identity))
                        || script.Imports.Exists(i => i.Address == change.Address)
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

        if (script.Imports.Count == 0)
        {
            diagnostics.Error(
                Codes.Surgery,
                place,
                "the plan creates no rule that exists, so there is nothing to move: plan the refactored configuration"
            );
        }

        var groups = changes.FindAll(change => change.After?.Group is { } group && groupIds.Contains(group.Id));
        script.Removals.InsertRange(0, groups.Select(group => group.StateAddress));
        script.Imports.AddRange(groups.Select(group => (group.Address, group.After!.GroupId)));
        return script;
    }

    public string Format(IEnumerable<string> varFiles)
    {
        string options = string.Concat(varFiles.Select(file => $"{Shell.Quote($"-var-file={file}")} "));
        return Shell.StateScript(
            "Moves inline rules to standalone resources. Run it in the refactored root module.",
            [
                .. Removals.Select(address => $"terraform state rm {Shell.Quote(address)}"),
                .. Imports.Select(import =>
                    $"terraform import -input=false {options}{Shell.Quote(import.Address)} {Shell.Quote(import.Id)}"
                ),
                "echo 'Done. Run terraform plan: it should change no rule.'",
            ]
        );
    }

    // In the wrong region or account EC2 answers with no rules, and every planned one would look new.
    private static IReadOnlyList<LiveRule> ReadRules(ILiveSource live, HashSet<string> groupIds) =>
        live.Rules(groupIds) is { Count: > 0 } rules
            ? rules
            : throw new InputException(
                Codes.MissingGroup,
                $"{live.Region ?? "the saved output"} has no rule of {Wording.List(groupIds)}: check the "
                    + "region and the account"
            );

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
                $"{change.Address} and {owners[rule.Identity]} both have '{rule.Rule}', "
                    + "and deleting either would revoke it: keep it in one"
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
                $"{change.Address} exists only in part, so it can be neither imported "
                    + $"nor created: add {Wording.List(lacking.Select(rule => rule.Rule.Peer))} after the surgery"
            );
        }

        return lacking.Count > 0 ? null : change.LegacyImportId ?? existing[rules[0].Identity].Id;
    }
}
