using Infra.Core.Planning;
using Infra.Stacks.Live;

namespace Infra.Terraform.Adoption;

/// <summary>
/// Refuses an adoption that would give something which Pulumi holds a second resource name. Pulumi would import the new
/// name, delete the old, and so revoke the rule.
/// </summary>
internal static class SecondNames
{
    private const string Fix = "deploy the stack's pending edits first, or undo them, and adopt again";

    public static void Check(Plan plan, PulumiState state, DiagnosticBag diagnostics)
    {
        var imports = plan
            .Groups.Where(group => group.IsPending)
            .Select(group => (Name: group.Key, group.ImportId, group.Aliases))
            .Concat(
                plan.Rules.Where(rule => rule.ImportId is not null)
                    .Select(rule => (Name: rule.Resource, rule.ImportId, rule.Aliases))
            );
        foreach (var (name, id, aliases) in imports)
        {
            foreach (var held in state.Owners(id!).Where(held => !held.IsNamed(aliases.Append(name))))
            {
                diagnostics.Error(
                    Codes.ImportConflict,
                    null,
                    $"Pulumi holds {id} as {held.Name}, and importing it as {name} would delete it: {Fix}"
                );
            }
        }

        // A row that is held back is not registered, so Pulumi would delete what it holds under that name.
        var names = state.Resources.Select(held => held.Name).ToHashSet();
        foreach (var row in plan.HeldBack.Where(row => names.Contains(row.Resource)))
        {
            diagnostics.Error(
                Codes.ImportConflict,
                row.Location,
                $"Pulumi holds '{row.Rule}', but in EC2 it is different or missing: run 'sgctl deploy --refresh', and "
                    + "adopt again"
            );
        }
    }

    /// <summary>
    /// The same with no state to look at: a new row in the place of one whose peer is known only at deployment.
    /// </summary>
    /// <param name="plan">The stack as it would be.</param>
    /// <param name="newRows">The rows that adoption adds.</param>
    /// <param name="deployed">The keys of the adopted groups that the stack has deployed before.</param>
    /// <param name="diagnostics">Takes the result.</param>
    public static void Guess(Plan plan, IEnumerable<Rule> newRows, HashSet<string> deployed, DiagnosticBag diagnostics)
    {
        static string Slot(Rule rule) => ResourceNames.Of(rule, rule.Group, "");
        var added = newRows.Where(rule => deployed.Contains(rule.Group)).ToLookup(Slot);
        foreach (
            var row in plan.HeldBack.Where(row =>
                row.Rule.Peer is { Kind: PeerKind.Group } or { Variable: not null } && added.Contains(Slot(row.Rule))
            )
        )
        {
            diagnostics.Error(
                Codes.ImportConflict,
                row.Location,
                $"'{row.Rule}' may be deployed as the live rule '{added[Slot(row.Rule)].First()}', and a second name "
                    + $"would delete that: {Fix}"
            );
        }

        if (added.Count > 0)
        {
            diagnostics.Warn(
                Codes.ImportConflict,
                null,
                "sgctl could not see Pulumi's state, so it cannot tell whether the stack holds these rules under "
                    + "other names: import them with --apply or 'sgctl deploy', which check that, and not with "
                    + "'pulumi up'"
            );
        }
    }
}
