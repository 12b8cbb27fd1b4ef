using Infra.Core.Files;
using Infra.Core.Spec;
using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Live;

namespace Infra.Operations.Cutover.Adoption;

/// <summary>Turns a state or a describe output into rows, with no AWS access.</summary>
internal static class Conversion
{
    private const string Expected = "a Terraform state, or the JSON output of 'aws ec2 describe-security-groups'";

    public static List<RuleSpec> Rows(byte[] bytes, string path, DiagnosticBag diagnostics) =>
        JsonFile.Read(bytes, path, Expected, root =>
        {
            var state =
                SavedOutput.Fits(root) ? null
                : root.Child("version") is null && root.Child("format_version") is null
                    ? throw JsonFile.WrongKind(path, Expected)
                : new TerraformState(path, diagnostics).Add(root);
            var (described, rules) = state is null ? new SavedOutput().Add(root).Everything : ([], [.. state.Rules]);
            var groups = described
                .Select(group => (Group: group, Resource: (StateResource?)null))
                .Concat(
                    state?.Resources.Where(r => r.Group is not null).Select(r => (r.Group!, (StateResource?)r)) ?? []
                )
                .DistinctBy(group => group.Item1.Id)
                .ToDictionary(group => group.Item1.Id, group => GroupKeys.Candidates(group.Item1, group.Item2));
            var keys = GroupKeys.Assign(groups, []);

            // No row would declare a group with no rules, so other rows name it by ID.
            var withRules = rules.Select(rule => rule.Rule.Group).ToHashSet();
            foreach (string id in keys.Keys.Where(id => !withRules.Contains(id)).ToList())
            {
                diagnostics.Warn(
                    Codes.NoRules,
                    new Location(path),
                    $"the group '{keys[id]}' ({id}) has no rules, and so no row"
                );
                keys.Remove(id);
            }

            return rules.ConvertAll(rule => rule.ToRow(keys));
        });
}
