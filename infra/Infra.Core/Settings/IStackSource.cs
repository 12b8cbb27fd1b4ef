using Infra.Core.Spec;

namespace Infra.Core.Settings;

/// <summary>Loads a stack with what its program adds, or with a warning that this was not seen.</summary>
internal interface IStackSource
{
    StackSpec Load(ProjectFiles files, string stack, PulumiConfig? config = null);
}

/// <summary>Runs no program.</summary>
internal sealed class FilesOnly : IStackSource
{
    public static FilesOnly Source { get; } = new();

    public StackSpec Load(ProjectFiles files, string stack, PulumiConfig? config = null)
    {
        var spec = StackLoader.Load(files, stack, config);
        return OwnProgram.Of(files) is { } program
            ? spec.WithUnseenCode("it is not run for this. 'sgctl check' in its project runs it", new(program.Path))
            : spec;
    }
}
