using Infra.Core.Planning;
using Infra.Core.Reading.Declaring;
using Infra.Core.Reading.Imports;
using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;
using Infra.Terraform.State;
using Microsoft.Extensions.FileSystemGlobbing;

namespace Infra.Terraform.Adoption;

/// <summary>A group after adoption.</summary>
internal sealed record AdoptedSummary(string Key, AdoptedGroup Group, string? Address);

/// <summary>What an adoption staged.</summary>
/// <param name="Groups">The selected groups.</param>
/// <param name="Releases">What each state needs to let go.</param>
/// <param name="Plan">The stack as it will be.</param>
internal sealed record AdoptionResult(List<AdoptedSummary> Groups, List<StateRelease> Releases, Plan Plan)
{
    /// <summary>The selected groups that need a stack in another region.</summary>
    public List<OtherRegion> OtherRegions { get; init; } = [];
}

/// <summary>Groups of another region, with the stack that would take them.</summary>
internal sealed record OtherRegion(string Name, string Stack, List<StateResource> Groups);

/// <summary>Stages the files that make live groups part of a stack. The caller commits them.</summary>
internal sealed class Adopter(
    FileChanges files,
    IStackSource source,
    string stack,
    PulumiConfig? config,
    DiagnosticBag diagnostics
)
{
    private readonly StackSetup setup = new(files, stack, config, diagnostics) { Source = source };

    /// <summary>Gives null where a diagnostic is an error.</summary>
    public AdoptionResult? Run(AdoptRequest request, ILiveSource live)
    {
        var context = new PlanContext(DeclarationReader.Read(setup.Load(live.Region)));
        var spec = context.Spec;
        var declared = new GroupPlanner(context, context.Declared).Plan();
        if (Failed(context))
        {
            return null;
        }

        if (spec.Loaded.HiddenSettings != HiddenSettings.Nothing)
        {
            throw new InputException(
                Codes.HiddenValue,
                "sgctl cannot read all of the stack's settings, so it cannot match them: pass --config-json"
            );
        }

        var values = new LiveValues(spec, live);
        if (setup.DropSample(spec, request.SampleRules, declared, values))
        {
            return Run(request, live);
        }

        var (candidates, elsewhere) = request.Select(
            live,
            context.Adopted.Values.Select(group => group.Id),
            new ProjectAdoptions(files, source, spec.Stack)
        );
        var loose = candidates
            .Where(found => found.Resource is null && context.Adopted.Values.All(own => own.Id != found.Group.Id))
            .Select(found => found.Group)
            .ToList();
        OtherOwners.RefuseDeclared(spec, loose, live);
        OtherOwners.RefuseHeld(spec, loose, request, diagnostics);
        var matcher = new KeyMatcher(context, declared, values);
        var (keys, deployed) = (matcher.Match(candidates, request), matcher.Deployed());
        if (Failed(context))
        {
            return null;
        }

        OtherOwners.Warn(
            candidates,
            request.States,
            [.. deployed.Keys, .. context.Adopted.Values.Select(group => group.Id)],
            diagnostics
        );
        var imports = spec.Adopted is null ? new ImportFile(NewPath(request.Folder, spec)) : context.Imports;
        var matching = new PlanContext(DeclarationReader.Read(spec, keys));
        var rows = new ImportBuilder(matching, imports, keys, deployed).Add(candidates, live, request);
        if (Failed(matching))
        {
            return null;
        }

        var siblings = new SiblingNames(files, spec, live);
        WriteRows(imports, siblings.In(rows), spec.Stack);

        // The stack must work as it is written, so nothing is committed unless it plans.
        var linked = setup.Link(spec, imports, declared.Where(group => !keys.ContainsValue(group.Key)));
        if (Planner.PlanWithoutFindings(linked).Plan is { IsPending: true } draft)
        {
            AdoptedFindings.Waive(draft, keys.Values, imports, diagnostics);
            siblings.WaiveOneSided(linked, imports);
            files.Write(imports.Path, imports.Format());
        }

        var result = Planner.Plan(linked, []);
        diagnostics.AddRange(matching.Diagnostics.Sorted().Concat(result.Diagnostics));
        if (result.Plan is not { } plan)
        {
            return null;
        }

        var held = keys.Where(group =>
                deployed.ContainsKey(group.Key) || context.Adopted.GetValueOrDefault(group.Value) is { Pending: null }
            )
            .Select(group => group.Value)
            .ToHashSet();
        if (plan.IsPending && (held.Count > 0 || request.KnowsPulumi) && request.PulumiState() is { } state)
        {
            SecondNames.Check(plan, state, diagnostics);
        }
        else
        {
            SecondNames.Guess(plan, rows.Select(row => row.Spec.Rule), held, diagnostics);
        }

        if (diagnostics.HasErrors)
        {
            return null;
        }

        var byId = imports.Groups.Values.ToDictionary(group => group.Id);
        var groups = candidates.Select(found => new AdoptedSummary(
            keys[found.Group.Id],
            byId[found.Group.Id],
            found.Resource?.Address
        ));
        return new AdoptionResult(
            [.. groups.OrderBy(group => group.Key, StringComparer.Ordinal)],
            new ReleaseFiles(files, imports, diagnostics).Write(request.States, plan, keys),
            plan
        )
        {
            OtherRegions =
            [
                .. elsewhere
                    .GroupBy(group => group.Region!)
                    .Select(region => new OtherRegion(region.Key, setup.StackIn(region.Key), [.. region])),
            ],
        };
    }

    private bool Failed(PlanContext context)
    {
        if (context.Diagnostics.HasErrors)
        {
            diagnostics.AddRange(context.Diagnostics.Sorted());
        }

        return diagnostics.HasErrors;
    }

    private void WriteRows(ImportFile imports, List<NamedRule> rows, string own)
    {
        if (rows.Count > 0 && !imports.RulePaths.Any(path => RuleFileEditor.TryAppend(files, path, rows)))
        {
            imports.RuleFiles.Add(
                Enumerable
                    .Range(1, int.MaxValue)
                    .Select(number => number == 1 ? "rules.csv" : $"rules-{number}.csv")
                    .First(name => !files.Exists(imports.Beside(name)))
            );
            CheckNotShared(imports.RulePaths.Last(), own);
            files.Write(imports.RulePaths.Last(), MergedRows.Write(rows));
        }
    }

    private void CheckNotShared(string path, string own)
    {
        foreach (string other in new PulumiProject(files, diagnostics).Stacks.Where(name => name != own))
        {
            var matcher = new Matcher();
            var patterns = StackLoader
                .Load(files, other)
                .AllSources.Select(source => source.Path)
                .Where(pattern => !pattern.Contains("..", StringComparison.Ordinal));
            if (
                patterns.FirstOrDefault(glob => matcher.AddInclude(glob).Match(files.Root, path).HasMatches) is
                { } shared
            )
            {
                throw new InputException(
                    Codes.Usage,
                    $"the stack '{other}' reads {Wording.Quote(shared)}, and would deploy {path} too: choose another "
                        + "folder with --out"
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
                $"this import file exists, and the stack does not use it: add '{setup.KeyOf("adopted")}: {path}' if "
                    + "it is this stack's, or choose another folder with --out",
                new Location(path)
            );
    }
}
