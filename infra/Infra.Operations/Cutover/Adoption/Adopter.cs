using Infra.Core.Imports;
using Infra.Core.Planning;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Live;
using Infra.Operations.Writing;
using Microsoft.Extensions.FileSystemGlobbing;

namespace Infra.Operations.Cutover.Adoption;

/// <summary>A group after adoption.</summary>
internal sealed record AdoptedSummary(string Key, AdoptedGroup Group, string? Address);

/// <summary>What an adoption staged.</summary>
/// <param name="Groups">The selected groups.</param>
/// <param name="RemovedFile">The file with <c>removed</c> blocks, if any are needed.</param>
/// <param name="ScriptFile">The script with <c>terraform state rm</c>, if it is needed.</param>
/// <param name="Plan">The stack as it will be.</param>
internal sealed record AdoptionResult(List<AdoptedSummary> Groups, string? RemovedFile, string? ScriptFile, Plan Plan);

/// <summary>Stages the files that make live groups part of a stack. The caller commits them.</summary>
internal sealed class Adopter(FileChanges files, string stack, PulumiConfig? config, DiagnosticBag diagnostics)
{
    /// <summary>Gives null where a diagnostic is an error.</summary>
    public AdoptionResult? Run(AdoptRequest request, ILiveSource live)
    {
        var context = new PlanContext(Load(live.Region));
        var spec = context.Spec;
        var declared = new GroupPlanner(context, new LayoutBuilder(context).Build()).Plan();
        if (context.Diagnostics.HasErrors || spec.Unseen != Unseen.Nothing)
        {
            diagnostics.AddRange(context.Diagnostics.Sorted());
            return diagnostics.HasErrors
                ? null
                : throw new InputException(
                    Codes.Unseen,
                    "sgctl cannot read all of the stack's settings, so it cannot match them: pass --config-json"
                );
        }

        var candidates = request.Select(live);
        var values = new LiveValues(spec, live);
        var keys = new KeyMatcher(context, declared, values).Match(candidates, request.Keys);
        var imports = spec.Adopted is null ? new ImportFile(NewPath(request.Folder, spec)) : context.Imports;
        var matching = new PlanContext(spec);
        var rows = new ImportBuilder(matching, imports, keys).Add(candidates, live, request.State);
        WriteRows(imports, rows, spec.Stack);
        files.Write(imports.Path, imports.Format());
        if (spec.Adopted is null)
        {
            StackFileEditor.Add(files, spec.Places.File!.File, SettingKey(spec, "adopted"), imports.Path);
        }

        // The stack must work as it is written, so nothing is committed unless it plans.
        var after = StackLoader.Load(files, stack, config);
        after.Adopted = imports.Path;
        var result = Planner.Plan(after, []);
        diagnostics.AddRange(matching.Diagnostics.Sorted().Concat(result.Diagnostics));
        return result.Plan is { } plan ? Release(request, imports, candidates, keys, plan) : null;
    }

    private string SettingKey(StackSpec spec, string name)
    {
        var project = new PulumiProject(files, diagnostics);
        var values = project.Values(YamlFile.Read(files, spec.Places.File!.File, diagnostics), diagnostics);
        return $"{project.NamespaceOf(values)}:{name}";
    }

    private StackSpec Load(string? region)
    {
        var project = new PulumiProject(files, diagnostics);
        string path = project.StackFile(stack[(stack.LastIndexOf('/') + 1)..]);
        if (!files.Exists(path))
        {
            files.Write(path, region is null ? "config:\n" : $"config:\n  aws:region: {region}\n");
        }

        return StackLoader.Load(files, stack, config);
    }

    private void WriteRows(ImportFile imports, List<RuleSpec> rows, string own)
    {
        if (rows.Count > 0)
        {
            // A file that exists may have been edited, so new rows never go into one.
            imports.RuleFiles.Add(
                Enumerable
                    .Range(1, int.MaxValue)
                    .Select(number => number == 1 ? "rules.csv" : $"rules-{number}.csv")
                    .First(name => !files.Exists(imports.Beside(name)))
            );
            CheckNotShared(imports.RulePaths.Last(), own);
            files.Write(imports.RulePaths.Last(), RuleCsv.Write(rows));
        }
    }

    private void CheckNotShared(string path, string own)
    {
        foreach (string other in new PulumiProject(files, diagnostics).Stacks.Where(name => name != own))
        {
            var matcher = new Matcher();
            var patterns = StackLoader
                .Load(files, other)
                .RuleFiles.Where(pattern => !pattern.Contains("..", StringComparison.Ordinal));
            if (
                patterns.FirstOrDefault(glob => matcher.AddInclude(glob).Match(files.Root, path).HasMatches) is
                { } shared
            )
            {
                throw new InputException(
                    Codes.Usage,
                    $"the stack '{other}' reads {Wording.Quote(shared)}, and would "
                        + $"deploy {path} too: choose another folder with --out"
                );
            }
        }
    }

    private string NewPath(string? folder, StackSpec spec)
    {
        string path = $"{folder?.Replace('\\', '/').TrimEnd('/') ?? $"config/adopted/{spec.Stack}"}/imports.json";
        return !files.Exists(path)
            ? path
            : throw new InputException(
                Codes.ImportConflict,
                "this import file exists, and "
                    + $"the stack does not use it: add '{SettingKey(spec, "adopted")}: {path}' if it "
                    + "is this stack's, or "
                    + "choose another folder with --out",
                new Location(path)
            );
    }

    private AdoptionResult Release(
        AdoptRequest request,
        ImportFile imports,
        List<Candidate> candidates,
        Dictionary<string, string> keys,
        Plan plan
    )
    {
        var byId = imports.Groups.Values.ToDictionary(group => group.Id);
        var release = TerraformRelease.Of(request.State, keys.Keys.ToHashSet());
        var resources = request.State?.Resources ?? [];
        var known = resources.Where(r => r.Group is not null).Select(r => r.GroupId).Concat(byId.Keys).ToHashSet();
        foreach (var stays in resources.Where(resource => !known.Contains(resource.GroupId)))
        {
            diagnostics.Warn(
                Codes.NotAdopted,
                request.State!.Location,
                $"{stays.Address} stays with Terraform, since its "
                    + $"group is not in this state: add --group-id {stays.GroupId} to adopt that group"
            );
        }

        string first = keys.Values.Min(StringComparer.Ordinal)!;
        string? Write(List<string> addresses, string name, string text)
        {
            if (addresses.Count > 0)
            {
                files.Write(imports.Beside(name), text);
            }

            return addresses.Count > 0 ? imports.Beside(name) : null;
        }

        return new AdoptionResult(
            [
                .. candidates
                    .Select(c => new AdoptedSummary(keys[c.Group.Id], byId[c.Group.Id], c.Resource?.Address))
                    .OrderBy(group => group.Key, StringComparer.Ordinal),
            ],
            Write(release.Blocks, $"removed-{first}.tf", release.RemovedBlocks),
            Write(release.Instances, $"state-rm-{first}.sh", release.Script),
            plan
        );
    }
}
