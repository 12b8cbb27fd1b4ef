using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;

namespace Infra.Core.Planning;

/// <summary>One stack of a repository.</summary>
internal sealed class RepositoryStack
{
    private readonly Repository repository;
    private readonly PulumiProject? project;
    private readonly Lazy<StackSpec> written,
        spec;

    /// <param name="repository">All stacks.</param>
    /// <param name="files">Its project's files.</param>
    /// <param name="project">Null where <c>Pulumi.yaml</c> cannot be read. Loading the stack says why.</param>
    /// <param name="stack">Its name in the project.</param>
    public RepositoryStack(Repository repository, ProjectFiles files, PulumiProject? project, string stack)
    {
        (this.repository, this.project, Files, Stack) = (repository, project, files, stack);
        Project = project?.Name ?? Path.GetFileName(files.Root);
        written = new(() => Load(FilesOnly.Source, null).ForReview());
        spec = new(() => Written.Loaded.Program.IsOwn ? Load().ForReview() : Written);
    }

    public ProjectFiles Files { get; }

    public string Project { get; }

    public string Stack { get; }

    public string Name => $"{Project}/{Stack}";

    /// <summary>The stack for review. It is loaded once.</summary>
    public StackSpec Spec => spec.Value;

    /// <summary>The same, without running its program.</summary>
    public StackSpec Written => written.Value;

    /// <summary>What it declares, with no findings. Null where it has errors.</summary>
    public Plan? Plan => Neighbours.PlanOf(Spec).Plan;

    public bool IsOurs => project?.HasOurSettings(Written) != false || OwnProgram.Of(Files)?.UsesLibraries == true;

    /// <summary>Its name for Pulumi.</summary>
    public string In(string? organization) => organization is null ? Stack : $"{organization}/{Stack}";

    /// <summary>The stack with the IDs of its lock file, as it is deployed.</summary>
    public StackSpec Load(string? organization = null) => Load(repository.SourceOf(this), organization);

    private StackSpec Load(IStackSource source, string? organization)
    {
        var loaded = source.Load(Files, In(organization)).Among(repository);
        if (repository.Namesakes(this).FirstOrDefault() is { } twin)
        {
            var clash = new Diagnostic(
                Codes.OtherStack,
                Severity.Error,
                $"the project in {Path.GetRelativePath(Files.Root, twin.Files.Root)} has a stack {Name} too, and in "
                    + "one backend both would share a state: give the project that is not deployed yet another 'name'",
                project?.Root.Location
            );
            return loaded.With(loaded.Loaded with { Problems = [clash, .. loaded.Loaded.Problems] });
        }

        return loaded;
    }
}
