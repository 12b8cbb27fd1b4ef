using Infra.Core.Planning;
using Infra.Core.Reading.Declaring;
using Infra.Core.Settings;
using Infra.Core.Spec;

namespace Infra.Stacks.Review;

/// <summary>The stacks that <c>--all</c> means.</summary>
/// <param name="Folder">The projects at and under it count.</param>
/// <param name="Pattern">Narrows them by STACK or PROJECT/STACK.</param>
/// <param name="Source">Loads those stacks.</param>
internal sealed record StackSelection(string Folder, string? Pattern, IStackSource Source)
{
    /// <summary>Whether the programs of the stacks that they name may be run too.</summary>
    public bool RunsNeighbours { get; init; }

    public Repository Repository => field ??= Repository.Around(Folder, SourceOf, isWhole: true);

    public Clashes Clashes => ClashesIn(Repository);

    /// <summary>Among all stacks. For one that is not selected, its files must do.</summary>
    public Clashes ClashesIn(Repository repository) =>
        new(
            [.. repository.Stacks.Where(stack => stack.IsOurs)],
            stack => Has(stack) ? stack.Plan : Neighbours.PlanOf(stack.Written).Plan
        );

    public IStackSource SourceOf(RepositoryStack stack) => RunsNeighbours || Has(stack) ? Source : FilesOnly.Source;

    /// <summary>Sorted by name.</summary>
    public List<RepositoryStack> In(Repository repository) =>
        [
            .. repository
                .Stacks.Where(Has)
                .AsParallel()
                .Where(stack => stack.IsOurs)
                .OrderBy(stack => stack.Name, StringComparer.Ordinal)
                .ThenBy(stack => stack.Files.Root, StringComparer.Ordinal),
        ];

    /// <summary>Whether a stack's plan differs from the earlier one, or can no longer be made or deployed.</summary>
    public static bool HasChanged(RepositoryStack stack, Repository earlier) =>
        stack.Plan is null ? !IsBrokenAsBefore(stack, earlier.Stack(stack.Name)) : PlanDiffers(stack, earlier);

    // Otherwise one team's standing error would be part of every other team's change.
    private static bool IsBrokenAsBefore(RepositoryStack stack, RepositoryStack? earlier)
    {
        static string Declared(StackSpec spec) =>
            PlanDigest.Of([
                .. DeclarationReader.Read(spec).Rules.Select(rule => $"{rule.Rule}"),
                .. spec.Loaded.Written.Select(setting => $"{setting.Key}={PlanDigest.Text(setting.Value.Value)}"),
                $"{spec.Loaded.Program.Digest}",
            ]);
        var now = Neighbours.PlanOf(stack.Spec).Diagnostics;
        return earlier is { Plan: null }
            && KnownProblems.Among(now, Neighbours.PlanOf(earlier.Spec).Diagnostics).Count == now.Count
            && Declared(earlier.Spec) == Declared(stack.Spec);
    }

    private static bool PlanDiffers(RepositoryStack stack, Repository earlier) =>
        stack.Plan is not { MayHaveMore: false } now
        || earlier.Stack(stack.Name)?.Plan is not { } before
        || PlanDigest.Of(before) != PlanDigest.Of(now)
        || ProgramChange.Doubt(before, now) is not null
        || now.Remotes.Any(peer =>
            Neighbours.Having(before, peer.Key) is not null && Neighbours.Having(now, peer.Key) is null
        );

    private bool Has(RepositoryStack stack) => IsInside(stack.Files.Root) && Matches(stack);

    private bool IsInside(string root) =>
        Path.GetRelativePath(Folder, root) is var path
        && (path == "." || !path.Split(Path.DirectorySeparatorChar).Any(Projects.IsSkipped));

    private bool Matches(RepositoryStack stack) =>
        Pattern is null || Core.Model.Pattern.MatchesStack(Pattern, stack.Project, stack.Stack);
}
