using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Operations.Cutover.Adoption;
using Infra.Operations.Live;
using Infra.Operations.Live.Gate;
using Infra.Operations.Programs;
using Infra.Operations.Writing;

namespace Infra.Operations.Deploying;

/// <summary>What an adoption into one stack did.</summary>
/// <param name="Stack">The stack's name.</param>
/// <param name="Result">The groups, and what Terraform must do.</param>
/// <param name="Files">The files of the project that change.</param>
/// <param name="IsWritten">False in a dry run.</param>
internal sealed record Adoption(string Stack, AdoptionResult Result, FileChanges Files, bool IsWritten)
{
    /// <summary>The run of Pulumi, if there was one.</summary>
    public DeployOutcome? Import { get; init; }

    /// <summary>Whether Pulumi holds everything, and the cutover is finished on our side.</summary>
    public bool IsImported => Import?.IsFine ?? Result.Groups.TrueForAll(group => group.Group.Pending is null);

    public bool HasFailed => Import is { IsFine: false };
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
    /// <summary>Who says yes to the import. Null writes the files alone.</summary>
    public Approval? Approval { get; init; }

    public bool IsDryRun { get; init; }

    /// <summary>Null where the adoption is refused.</summary>
    /// <param name="request">The groups.</param>
    /// <param name="config">Pulumi's values of the settings, if the user gave them.</param>
    /// <param name="state">Pulumi's state, if the user gave it.</param>
    public Adoption? Run(AdoptRequest request, PulumiConfig? config = null, PulumiState? state = null)
    {
        string stack = pulumi.Name;
        if (Approval is not null)
        {
            var opener = new StackOpener(new DiskFiles(root), pulumi, readEc2, diagnostics);
            if (opener.Config(Approval, adopts: true) is not { } own)
            {
                throw new InputException(Codes.Pulumi, $"{opener.Refusal!.Message}: {opener.Refusal.Fix}");
            }

            state = pulumi.State();
            bool filesSayAll =
                StackLoader.Load(root, stack).Loaded
                is { HiddenSettings: HiddenSettings.Nothing, Secrets.Ciphertexts.Count: 0 };
            config ??= filesSayAll ? null : own;
        }

        var files = new FileChanges(root);
        var provider = StackLoader.Load(files, stack, config).Loaded.Provider;
        var live = readEc2(provider);
        request = request with
        {
            KnowsPulumi = state is not null,
            Holders = ids => OtherStacks.Holding(ids, live.Region, files, pulumi.Cli.Surroundings),
            PulumiState = () => state ?? new DiagnosticBag().Try(null, pulumi.State),
        };
        if (new Adopter(files, stack, config, diagnostics).Run(request, live) is not { } result)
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
        pulumi.Cli.Shown.UnionWith(diagnostics.Sorted().Select(found => found.ToString()));
        return Approval is not null && result.Plan.IsPending
            ? Import(adoption, new DeployRun(pulumi, _ => readEc2(provider), Approval, diagnostics), state!)
            : adoption;
    }

    private Adoption Import(Adoption adoption, DeployRun run, PulumiState state)
    {
        try
        {
            return adoption with { Import = run.Run(adoption.Result.Plan, state, new DeployMode(), view.Show) };
        }
        finally
        {
            // Until Pulumi has imported anything, the project as it was is the one that 'pulumi up' cannot harm.
            if (!run.HasStarted && adoption.Files.Paths.Count > 0)
            {
                adoption.Files.Undo();
                view.ShowUndone();
            }
        }
    }
}
