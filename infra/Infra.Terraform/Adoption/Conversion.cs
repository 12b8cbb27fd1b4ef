using Infra.Core.Reading.Files;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;
using Infra.Terraform.State;

namespace Infra.Terraform.Adoption;

/// <summary>Turns a state or a describe output into rows, with no AWS access.</summary>
internal static class Conversion
{
    private const string Expected = "a Terraform state, or the JSON output of 'aws ec2 describe-security-groups'";

    /// <param name="bytes">The file.</param>
    /// <param name="path">Its name.</param>
    /// <param name="diagnostics">Takes warnings.</param>
    /// <param name="shortKeys">Whether groups get the keys that adoption gives.</param>
    public static List<NamedRule> Rows(byte[] bytes, string path, DiagnosticBag diagnostics, bool shortKeys = false) =>
        JsonFile.Read(bytes, path, Expected, root =>
        {
            var state = new TerraformState(path, diagnostics);
            var saved = new SavedOutput();
            root = SavedOutput.Whole(root);
            if (SavedOutput.Fits(root))
            {
                saved.Add(root);
            }
            else if (root.Child("version") is null && root.Child("format_version") is null)
            {
                throw JsonFile.WrongKind(path, Expected);
            }
            else
            {
                state.Add(root);
            }

            var inState = state.Groups.ToList();
            var modules = inState.ToLookup(resource => Address.Module(resource.Address));
            var groups = saved
                .AllGroups.Select(group => new Candidate(group, null))
                .Concat(inState.Select(resource => new Candidate(resource.Group!, resource)))
                .DistinctBy(found => found.Group.Id);
            var keys = GroupKeys.Assign(
                groups.ToDictionary(
                    found => found.Group.Id,
                    found =>
                        shortKeys
                            ? GroupKeys.ShortCandidates(found.Group, found.Resource, modules)
                            : GroupKeys.Candidates(found.Group, found.Resource)
                ),
                []
            );
            List<LiveRule> rules = [.. saved.AllRules, .. state.Rules];
            Warn(rules, keys, state.Location, diagnostics);
            var names = new RuleNames([state]);
            return rules.ConvertAll(rule => names.RowOf(rule, keys));
        });

    private static void Warn(
        List<LiveRule> rules,
        Dictionary<string, string> keys,
        Location place,
        DiagnosticBag diagnostics
    )
    {
        // No row would declare a group with no rules, so other rows name it by ID.
        foreach (string id in keys.Keys.Except(rules.Select(rule => rule.Rule.Group)).ToList())
        {
            diagnostics.Warn(Codes.NoRules, place, $"the group '{keys[id]}' ({id}) has no rules, and so no row");
            keys.Remove(id);
        }

        foreach (var rule in rules.Where(rule => rule.WithHostBits is not null))
        {
            diagnostics.Warn(
                Codes.HostBits,
                place,
                $"{rule.WithHostBits} has host bits set, and is written as '{rule.WithKeys(keys)}', which is how EC2 "
                    + "reads it: check that the whole range is meant"
            );
        }
    }
}
