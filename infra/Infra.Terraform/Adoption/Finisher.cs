using Infra.Core.Planning;
using Infra.Core.Reading.Imports;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;
using Infra.Terraform.State;

namespace Infra.Terraform.Adoption;

/// <summary>Ends a cutover, once Pulumi's state shows every import.</summary>
internal static class Finisher
{
    /// <summary>Stages the import file without its rules, or reports each import that is lacking.</summary>
    /// <returns>The number of groups that were pending.</returns>
    public static int Run(Plan plan, FileChanges files, PulumiState state, Location place, DiagnosticBag diagnostics)
    {
        if (state.Pending.Count > 0)
        {
            throw new InputException(
                Codes.NotImported,
                "the last update did not finish: run 'pulumi refresh', which clears its pending operations, and import "
                    + "again",
                place
            );
        }

        var imports = ImportFile.Read(files, plan.Spec.Adopted ?? throw Ownership.NothingAdopted(plan), diagnostics);

        var wanted = plan
            .Groups.Where(group => group.IsPending)
            .Select(group => (Name: group.Key, group.ImportId, group.Aliases))
            .Concat(
                plan.Rules.Where(rule => rule.ImportId is not null).Select(r => (r.Resource, r.ImportId, r.Aliases))
            );
        foreach (var (name, id, aliases) in wanted)
        {
            var holders = state.Owners(id!).ConvertAll(held => held.Name + (held.IsLeaving ? " (to be deleted)" : ""));
            if (state.Owners(id!) is not [{ IsLeaving: false } only] || !only.IsNamed(aliases.Append(name)))
            {
                diagnostics.Error(
                    place,
                    holders.Count == 0
                        ? new Message(
                            Codes.NotImported,
                            $"{name} ({id}) is not imported yet: run 'pulumi up', and export the stack again"
                        )
                        : new Message(
                            Codes.NotImported,
                            $"{id} should be {name} alone, and is {Wording.List(holders)}: remove the others with "
                                + "'pulumi state delete'"
                        )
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
}
