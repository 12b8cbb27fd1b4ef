using System.Text.Json;
using Infra.Core.Files;
using Infra.Core.Imports;
using Infra.Core.Planning;
using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Writing;

namespace Infra.Operations.Cutover.Adoption;

/// <summary>Ends a cutover, once Pulumi's state shows every import.</summary>
internal static class Finisher
{
    private const string Expected = "the output of 'pulumi stack export'";

    /// <summary>Stages the import file without its rules, or reports each import that is lacking.</summary>
    /// <returns>The number of groups that were pending.</returns>
    public static int Run(Plan plan, FileChanges files, byte[] export, string path, DiagnosticBag diagnostics)
    {
        var imports = ImportFile.Read(files, plan.Spec.Adopted ?? throw Ownership.NothingAdopted(plan), diagnostics);
        var names = JsonFile.Read(export, path, Expected, root => NamesById(root, plan.Stack));
        var wanted = plan
            .Groups.Where(group => group.IsPending)
            .Select(group => (Name: group.Key, group.ImportId, group.Aliases))
            .Concat(
                plan.Rules.Where(rule => rule.ImportId is not null).Select(r => (r.Resource, r.ImportId, r.Aliases))
            );
        foreach (var (name, id, aliases) in wanted)
        {
            // A program that uses the components may put a prefix before the names.
            bool IsOurs(string held) => aliases.Append(name).Any(own => held.EndsWith(own, StringComparison.Ordinal));
            if (names[id!].ToList() is var holders && !(holders is [var only] && IsOurs(only)))
            {
                diagnostics.Error(
                    Codes.NotImported,
                    new Location(path),
                    holders.Count == 0
                        ? $"{name} ({id}) is not imported yet: run 'pulumi up', and export the stack again"
                        : $"{id} should be {name} alone, and is {Wording.List(holders)}: remove the others with "
                            + "'pulumi state delete'"
                );
            }
        }

        var pending = imports.Groups.Where(group => group.Value.Pending is not null).ToList();
        if (!diagnostics.HasErrors && pending.Count > 0)
        {
            pending.ForEach(group => imports.Groups[group.Key] = group.Value with { Pending = null });
            files.Write(imports.Path, imports.Format());
        }

        foreach (var rule in diagnostics.HasErrors ? [] : plan.HeldBack)
        {
            diagnostics.Warn(
                Codes.HeldBack,
                rule.Location,
                $"'{rule.Rule}' is not live: the next 'pulumi up' creates it"
            );
        }

        return pending.Count;
    }

    private static ILookup<string, string> NamesById(JsonElement root, string stack)
    {
        var deployment = root.GetProperty("deployment");
        if (deployment.Items("pending_operations").Any())
        {
            throw new InputException(
                Codes.NotImported,
                "the last update did not end: run 'pulumi refresh', which clears its pending operations, and "
                    + "import again"
            );
        }

        var resources = deployment
            .Items("resources")
            .Select(r => (Urn: r.RequiredText("urn").Split("::", 4), Resource: r))
            .ToList();
        if (resources is [var first, ..] && first.Urn[0] != $"urn:pulumi:{stack}")
        {
            throw new InputException(
                Codes.NotImported,
                $"this is the export of another stack: run 'pulumi stack export --stack {stack}'"
            );
        }

        return resources
            .Where(r => r.Resource.Text("id") is not null && !r.Resource.Flag("external"))
            .ToLookup(
                r => r.Resource.RequiredText("id"),
                r => r.Urn[^1] + (r.Resource.Flag("delete") ? " (to be deleted)" : "")
            );
    }
}
