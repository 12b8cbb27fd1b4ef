using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;

namespace Infra.Core.Planning;

/// <summary>The stacks that can name each other, on disk or in a revision. They are found on first use.</summary>
internal sealed class Repository : INeighbours
{
    private readonly Lazy<ILookup<string, RepositoryStack>> stacks;

    /// <param name="findProjects">Gives the projects.</param>
    /// <param name="sourceOf">Says how to load a stack that is asked for. The default runs no program.</param>
    public Repository(Func<IEnumerable<ProjectFiles>> findProjects, Func<RepositoryStack, IStackSource>? sourceOf)
    {
        stacks = new(() => findProjects().SelectMany(StacksOf).ToLookup(stack => stack.Name));
        SourceOf = sourceOf ?? (_ => FilesOnly.Source);
    }

    public Func<RepositoryStack, IStackSource> SourceOf { get; }

    public bool IsWhole { get; init; }

    public IReadOnlyCollection<string> Names => [.. stacks.Value.Select(same => same.Key)];

    /// <summary>All stacks, also those of other programs.</summary>
    public IEnumerable<RepositoryStack> Stacks => stacks.Value.SelectMany(same => same);

    /// <summary>The git repository around a folder. Outside git, the folder, or the one above its project.</summary>
    public static Repository Around(
        string folder,
        Func<RepositoryStack, IStackSource>? sourceOf = null,
        bool isWhole = false
    )
    {
        IEnumerable<string> Roots() => Projects.Near(folder).Union(isWhole ? Projects.Under(folder) : []);
        return new(() => Roots().Select(root => new DiskFiles(root)), sourceOf) { IsWhole = isWhole };
    }

    public StackSpec? Find(string name) => Stack(name)?.Spec;

    public RepositoryStack? Stack(string name) => stacks.Value[name].FirstOrDefault();

    public IEnumerable<RepositoryStack> Namesakes(RepositoryStack stack) =>
        stacks.Value[stack.Name].Where(other => other != stack);

    private IEnumerable<RepositoryStack> StacksOf(ProjectFiles files)
    {
        var project = PulumiProject.TryRead(files);
        var names = project?.Stacks
            ?? files.Match("Pulumi.*.yaml").ConvertAll(path => path["Pulumi.".Length..^".yaml".Length]);
        return names.Select(name => new RepositoryStack(this, files, project, name));
    }
}
