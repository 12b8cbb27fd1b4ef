using Infra.Core.Planning;
using Infra.Core.Settings;

namespace Infra.Operations.Review;

/// <summary>The stacks that <c>--all</c> means.</summary>
/// <param name="Folder">The projects at and under it count.</param>
/// <param name="Pattern">Narrows them by STACK or PROJECT/STACK.</param>
/// <param name="Source">Loads those stacks.</param>
internal sealed record Selection(string Folder, string? Pattern, IStackSource Source)
{
    /// <summary>Whether the programs of the stacks that they name may be run too.</summary>
    public bool RunsNeighbours { get; init; }

    public Repository Repository => field ??= Repository.Around(Folder, SourceOf, isWhole: true);

    /// <summary>Among all stacks. For one that is not selected, its files must do.</summary>
    public Clashes Clashes =>
        new(
            [.. Repository.Stacks.Where(stack => stack.IsOurs)],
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
        Pattern is null || Core.Model.Pattern.Matches(Pattern, Pattern.Contains('/') ? stack.Name : stack.Stack);
}
