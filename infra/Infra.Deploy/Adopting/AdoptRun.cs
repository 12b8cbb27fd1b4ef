using Infra.Core.Planning;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Deploy.Engine;
using Infra.Deploy.Runs;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;
using Infra.Terraform.Adoption;

namespace Infra.Deploy.Adopting;

/// <summary>What an adoption into one stack did.</summary>
/// <param name="Stack">The stack's name.</param>
/// <param name="Result">The groups, and what Terraform must do.</param>
/// <param name="Files">The files of the project that change.</param>
/// <param name="IsWritten">False in a dry run.</param>
internal sealed record Adoption(string Stack, AdoptionResult Result, FileChanges Files, bool IsWritten)
{
    /// <summary>What Pulumi was to do, if it was asked.</summary>
    public PreparedDeployment? Import { get; init; }

    /// <summary>Whether that was blocked or declined, or did not end well.</summary>
    public bool HasFailed { get; init; }

    /// <summary>Whether Pulumi holds everything, and the cutover is finished on our side.</summary>
    public bool IsImported =>
        Import is null ? Result.Groups.TrueForAll(group => group.Group.Pending is null) : !HasFailed;
}

/// <summary>Shows an adoption as it goes on, since each part comes before a question.</summary>
internal interface IAdoptionView
{
    void Show(Adoption adoption);

    void Show(PreparedDeployment import);

    void ShowUndone();
}

/// <summary>Adopts groups into one stack, and with <c>--apply</c> imports them.</summary>
/// <param name="root">The project's folder.</param>
/// <param name="pulumi">The stack.</param>
/// <param name="readEc2">Reads EC2 anew.</param>
/// <param name="view">Takes what is shown before a question.</param>
/// <param name="diagnostics">Takes the problems.</param>
internal sealed class AdoptRun(
    string root,
    PulumiStack pulumi,
    Func<ProviderSpec, ILiveSource> readEc2,
    IAdoptionView view,
    DiagnosticBag diagnostics
)
{
    /// <summary>The deployment that imports. Null writes the files alone.</summary>
    public RunContext? Import { get; init; }

    /// <summary>Loads the stack with what its program adds.</summary>
    public required IStackSource Source { get; init; }

    public bool IsDryRun { get; init; }

    /// <summary>Null where the adoption is refused.</summary>
    /// <param name="request">The groups.</param>
    /// <param name="config">Pulumi's values of the settings, if the user gave them.</param>
    /// <param name="state">Pulumi's state, if the user gave it.</param>
    public Adoption? Run(AdoptRequest request, PulumiConfig? config = null, PulumiState? state = null)
    {
        if (Import is null)
        {
            return Write(request, config, state);
        }

        // Which rules need an import turns on the state, so the stack must exist before the files are written.
        var before = StackLoader.Load(root, pulumi.Name);
        var backend = new StackInBackend(before, pulumi, Import, diagnostics);
        var own = backend.Config(adopts: true)
            ?? throw new InputException(Codes.Pulumi, $"{backend.Refusal!.Message}: {backend.Refusal.Fix}");
        bool filesSayAll = before.Loaded is { HiddenSettings: HiddenSettings.Nothing, Secrets.Ciphertexts.Count: 0 };
        var adoption = Write(request, config ?? (filesSayAll ? null : own), pulumi.State());
        return adoption is { Result.Plan.IsPending: true } ? Deploy(adoption, Import) : adoption;
    }

    private Adoption? Write(AdoptRequest request, PulumiConfig? config, PulumiState? state)
    {
        string stack = pulumi.Name;
        var files = new FileChanges(root);
        var provider = StackLoader.Load(files, stack, config).Loaded.Provider;
        var live = readEc2(provider);
        request = request with
        {
            KnowsPulumi = state is not null,
            Holders = ids => BackendSearch.Holding(ids, live.Region, files, pulumi.Cli.Surroundings),
            PulumiState = () => state ?? pulumi.TryState(),
        };
        if (new Adopter(files, Source, stack, config, diagnostics).Run(request, live) is not { } result)
        {
            return null;
        }

        if (!IsDryRun)
        {
            files.Commit();
        }

        // What was adopted, and every warning, comes before the question.
        var adoption = new Adoption(stack, result, files, !IsDryRun);
        view.Show(adoption);
        return adoption;
    }

    private Adoption Deploy(Adoption adoption, RunContext context)
    {
        var spec = context.Source.Load(new DiskFiles(root), pulumi.Name).Among(Repository.Around(root));
        context = context with { Stacks = [spec.Name] };
        var stack = new StackRun(spec, pulumi, context, diagnostics);
        try
        {
            bool isImported = diagnostics.Try(null, () =>
                new DeployRun([stack], context).Run(() => view.Show(stack.Prepared))
            );
            return adoption with { Import = stack.Prepared, HasFailed = !isImported };
        }
        finally
        {
            // Until Pulumi has imported anything, the project as it was is the one that 'pulumi up' cannot harm.
            if (!stack.HasStarted && adoption.Files.Paths.Count > 0)
            {
                adoption.Files.Undo();
                view.ShowUndone();
            }
        }
    }
}
