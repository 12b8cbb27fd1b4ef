using System.Text;
using Infra.Core.Planning;
using Infra.Core.Reading.Imports;
using Infra.Stacks.Writing;
using Infra.Terraform.State;

namespace Infra.Terraform.Adoption;

/// <summary>What was written for one Terraform state.</summary>
/// <param name="State">The state.</param>
/// <param name="Edits">What to change in its configuration, in order.</param>
/// <param name="Configuration">The file for its root module, if one is needed.</param>
/// <param name="Script">The script with <c>state rm</c>, if one is needed.</param>
internal sealed record StateRelease(TerraformState State, List<string> Edits, string? Configuration, string? Script);

/// <summary>Stages the files with which each Terraform state lets go.</summary>
internal sealed class ReleaseFiles(FileChanges files, ImportFile imports, DiagnosticBag diagnostics)
{
    /// <param name="states">The states.</param>
    /// <param name="plan">The stack as it will be.</param>
    /// <param name="keys">The keys of the selected groups by ID.</param>
    public List<StateRelease> Write(IReadOnlyList<TerraformState> states, Plan plan, Dictionary<string, string> keys)
    {
        var known = states
            .SelectMany(state => state.Groups)
            .Select(resource => resource.GroupId)
            .Concat(imports.Groups.Values.Select(group => group.Id))
            .ToHashSet();
        var ownership = new Ownership(plan, keys);
        var releases = new List<StateRelease>();
        foreach (var state in states)
        {
            foreach (var stays in state.Resources.Where(resource => !known.Contains(resource.GroupId)))
            {
                diagnostics.Warn(
                    Codes.NotAdopted,
                    state.Location,
                    $"{stays.Address} stays with Terraform, since its group is not in this state: add the --state "
                        + $"that has {stays.GroupId}, or --group-id {stays.GroupId}, to adopt that group"
                );
            }

            var going = state.Resources.FindAll(ownership.IsAdopted);
            if (going.Count > 0 && state.Folder is not null)
            {
                releases.Add(new StateRelease(state, [], null, null));
            }
            else if (going.Count > 0)
            {
                var release = new TerraformRelease(state, going, keys);
                string first = going.Select(resource => keys[resource.GroupId]).Min(StringComparer.Ordinal)!;
                releases.Add(
                    new StateRelease(
                        state,
                        release.Edits,
                        release.Configuration is null
                            ? null
                            : Earlier($"removed-{first}.tf", going)
                                ?? Write($"removed-{first}", ".tf", release.Configuration),
                        Write($"state-rm-{first}", ".sh", release.Script)
                    )
                );
            }
        }

        return releases;
    }

    // An earlier version worded the file otherwise, and named each resource.
    private string? Earlier(string name, List<StateResource> going)
    {
        string path = imports.Beside(name),
            text = files.Exists(path)
                ? Encoding.UTF8.GetString(files.Read(path, int.MaxValue)).ReplaceLineEndings("\n")
                : "";
        return
            going.TrueForAll(resource => text.Contains($"from = {resource.Block}\n", StringComparison.Ordinal))
            && !text.Contains("\ndata \"", StringComparison.Ordinal)
            ? path
            : null;
    }

    // A file with other content is another state's, or an earlier adoption's, and may not have been used yet.
    private string? Write(string stem, string extension, string? text)
    {
        if (text is null)
        {
            return null;
        }

        for (int number = 1; ; number++)
        {
            string path = imports.Beside(number == 1 ? stem + extension : $"{stem}-{number}{extension}");
            if (!files.Exists(path))
            {
                files.Write(path, text);
            }

            if (Encoding.UTF8.GetString(files.Read(path, int.MaxValue)).ReplaceLineEndings("\n") == text)
            {
                return path;
            }
        }
    }
}
