using Infra.Core.Planning;
using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;

namespace Infra.Stacks.Review;

/// <summary>What a stack is compared with.</summary>
/// <param name="Spec">Null for a revision that does not have the stack.</param>
/// <param name="Label">What messages call it.</param>
internal sealed record OtherSide(StackSpec? Spec, string Label)
{
    /// <summary>Whether it is the same stack at another time, so that a file which it alone has is gone.</summary>
    public bool IsRevision { get; init; }

    /// <summary>Whether the stack was looked for in the whole revision, and so also if its project has moved.</summary>
    public bool IsFoundByName { get; init; }

    public static OtherSide AtRevision(
        IStackSource source,
        ProjectFiles git,
        string stack,
        Repository neighbours,
        string label
    )
    {
        bool hasStack =
            (git.Exists("Pulumi.yaml") || git.Exists("Pulumi.yml"))
            && git.Exists(new PulumiProject(git, new()).StackFile(stack));
        var spec = hasStack ? source.Load(git, stack).Among(neighbours).ForReview() : null;
        return new(spec, label) { IsRevision = true };
    }

    public static OtherSide OfStack(IStackSource source, ProjectFiles files, string name, INeighbours neighbours) =>
        new(source.Load(files, name).Among(neighbours).ForReview(), $"the stack {name}");

    /// <summary>Other files in place of the stack's. They see the same variables and groups.</summary>
    public static OtherSide WithFiles(IStackSource source, StackSpec now, IEnumerable<string> fullPaths, string label)
    {
        var spec = source.Load(now.Files, now.Stack).Among(now.Neighbours).ForReview();

        // An earlier copy of the stack's one file has the same columns.
        var entry = spec.AllSources.ToList() is [var only] ? only : new RuleSource("");
        var sources = fullPaths.Select(path => entry with { Path = Path.GetRelativePath(now.Files.Root, path) });
        return new(spec.WithSources(sources), label);
    }
}

/// <summary>A stack beside an earlier form of it, or beside another.</summary>
internal sealed record Comparison(OtherSide Other, Plan Before, Plan After, TrafficDiff Traffic, ResourceDiff Resources)
{
    public bool ChangesTraffic => !Traffic.IsEmpty || Resources.MayCutMore || Resources.IsUncertain;

    public List<Weakening> Exceptions => field ??= new Weakenings(Before, After).Find();

    /// <summary>A stack whose file has gone. Pulumi still holds it.</summary>
    public static Comparison? OfDeleted(OtherSide other, DiagnosticBag diagnostics)
    {
        if (PlanOf(other.Spec!, other.Label, diagnostics) is not { } before)
        {
            return null;
        }

        var warning = new Diagnostic(
            Codes.HiddenCut,
            Severity.Warning,
            "removing a stack's files closes nothing: if it is deployed, its rules stay open in EC2. Restore the "
                + $"files and run 'sgctl deploy --destroy --stack {before.Stack}' first",
            before.Spec.Loaded.Places.File
        );
        diagnostics.Add(warning);
        var nothing = Plan.Empty(before);
        return new(other, nothing, nothing, new([], []), new(0, 0, [warning]));
    }

    /// <summary>Null where the other side has errors.</summary>
    public static Comparison? Of(OtherSide other, Plan plan, DiagnosticBag diagnostics)
    {
        var earlier = other.Spec is null ? null : Comparable(other.Spec, plan.Spec);
        if ((earlier is null ? Plan.Empty(plan) : PlanOf(earlier, other.Label, diagnostics)) is not { } before)
        {
            return null;
        }

        if (before.IsIncomplete || plan.IsIncomplete)
        {
            throw new InputException(
                Codes.HiddenValue,
                "sgctl cannot read all settings of both sides, so it cannot tell what changes: compare the rule files "
                    + "with --rules and --against-rules"
            );
        }

        var traffic = TrafficDiff.Between(before, plan);
        var resources = ResourceDiff.Between(before, plan, isSameStack: before.Stack == plan.Stack);
        resources.Warnings.AddRange(NamesForIds(traffic, plan));
        if (ProgramChange.Doubt(before, plan) is { } doubt)
        {
            resources.Warnings.Add(doubt);
        }

        if (other is { Spec: null, IsFoundByName: false })
        {
            resources.Warnings.Add(
                new Diagnostic(
                    Codes.NoEarlierStack,
                    Severity.Warning,
                    $"found no stack '{plan.Stack}' in this folder at {other.Label}: if the project has moved, "
                        + "compare its files with --against-rules",
                    null
                )
            );
        }

        if (other.IsRevision)
        {
            resources.Warnings.AddRange(GoneFiles.Find(before.RulesByFile, plan, traffic.ClosedRules().ContainsKey));
        }

        diagnostics.AddRange(resources.Warnings);
        return new Comparison(other, before, plan, traffic, resources);
    }

    // Until the lock file has the ID for a new name, nothing in the files says that both are one group.
    private static IEnumerable<Diagnostic> NamesForIds(TrafficDiff traffic, Plan after) =>
        from opened in traffic.Opened.Where(change => change.FlowEnd.LacksId)
        from closed in traffic.Closed.Where(change => change.FlowEnd is { Kind: PeerKind.ExternalGroup, Remote: null })
        where opened.Group == closed.Group && opened.Direction == closed.Direction
        select new Diagnostic(
            Codes.Lock,
            Severity.Warning,
            $"sgctl cannot tell whether {closed.FlowEnd.Name} is {opened.FlowEnd.Label}, and lists both: run 'sgctl "
                + $"lock --stack {after.Stack}', and commit the file",
            opened.Rules[0].Location
        );

    // Where the program has not been seen now, all that it added before would be listed as closed.
    private static StackSpec Comparable(StackSpec earlier, StackSpec now)
    {
        if (now.Loaded.Program is not { IsOwn: true, IsDescribed: false } || !earlier.Loaded.Program.IsDescribed)
        {
            return earlier;
        }

        var files = FilesOnly.Source.Load(earlier.Files, earlier.Stack).Among(earlier.Neighbours);
        return files.With(files.Loaded.Program with { Digest = earlier.Loaded.Program.Digest });
    }

    // Only the other side's errors matter. Its warnings are about files that the user is not changing.
    private static Plan? PlanOf(StackSpec spec, string label, DiagnosticBag diagnostics)
    {
        var result = Neighbours.PlanOf(spec.ForReview());
        diagnostics.AddRange(
            result
                .Diagnostics.Where(diagnostic => diagnostic.Severity == Severity.Error)
                .Select(diagnostic => diagnostic with { Message = $"in {label}: {diagnostic.Message}" })
        );
        return result.Plan;
    }
}
