using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;
using Infra.Operations.Cutover.Adoption;
using Infra.Operations.Deploying;
using Infra.Operations.Live;
using Infra.Operations.Live.Gate;
using Infra.Operations.Writing;

namespace Infra.Cli.Deploying;

/// <summary>
/// Previews, passes the gate, asks, and runs the saved plan, for <c>deploy</c> and <c>adopt --apply</c>. It keeps no
/// record of its own: EC2, the import file and Pulumi's state say where a run that stopped goes on.
/// </summary>
/// <param name="pulumi">The stack.</param>
/// <param name="readEc2">Reads EC2 anew.</param>
/// <param name="reply">Takes what is shown before the question, and the diagnostics.</param>
/// <param name="confirm">Asks the user.</param>
internal sealed class DeployRun(
    PulumiStack pulumi,
    Func<ProviderSpec, ILiveSource> readEc2,
    Reply reply,
    Func<string, bool> confirm
)
{
    public bool Refreshes { get; init; }

    public bool IsDryRun { get; init; }

    public DeployOutput Output { get; } = new();

    /// <summary>Whether <c>pulumi up</c> was started, so that the stack may hold more than it did.</summary>
    public bool HasStarted { get; private set; }

    private string[] Options => Refreshes ? ["--refresh"] : [];

    /// <summary>Gives whether the stack is now as the files say, or in a dry run whether nothing blocks that.</summary>
    public bool Run(Plan plan, PulumiState state)
    {
        var folder = Directory.CreateTempSubdirectory("sgctl-");
        try
        {
            return Run(plan, state, Path.Combine(folder.FullName, "plan.json"));
        }
        catch (InputException problem) when (problem.Code == Codes.Pulumi)
        {
            reply.Diagnostics.Error(problem);
            return false;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private bool Run(Plan plan, PulumiState state, string planFile)
    {
        pulumi.Import(null);
        var deployment = Review(plan, state, planFile);
        var imported = plan.IsPending ? [] : deployment?.Result.LiveRows ?? [];
        if (imported.Count > 0)
        {
            deployment = Review(Importing(plan.Spec, imported, planFile), state, planFile);
        }

        bool isOpen = deployment is { Result.Blockers.Count: 0 };
        Output.Changes = isOpen ? new StepChanges(deployment!) : null;
        reply.SendEarly(Output.WriteReview);
        if (!isOpen || IsDryRun)
        {
            return isOpen;
        }

        if (Output.Question(pulumi.Name) is { } question && !confirm(question))
        {
            throw new InputException(
                LiveMessages.Declined(plan.IsPending ? "imported" : "deployed", PulumiStack.Again)
            );
        }

        Apply(deployment!, state, planFile);
        if (imported.Count > 0)
        {
            Relabel(plan, imported, planFile);
        }

        if (plan.IsPending)
        {
            var files = new FileChanges(plan.Spec.Files.Root);
            Finisher.Run(plan, files, pulumi.State(), new Location("pulumi stack export"), reply.Diagnostics);
            files.Commit();
        }

        return Output.IsDeployed = !reply.Diagnostics.HasErrors;
    }

    /// <summary>The preview beside EC2, with the gate's answer. Null if the preview failed.</summary>
    private Deployment? Review(Plan plan, PulumiState state, string planFile)
    {
        var run = pulumi.Preview(planFile, Options);
        PulumiPreview Read() => PulumiPreview.Read(run.Output, "pulumi preview", plan.Spec);
        if (
            !run.Succeeded
            && (
                run.WasInterrupted
                || run.Output.Length == 0
                || new DiagnosticBag().Try(null, Read) is not { Errors.Count: > 0 }
            )
        )
        {
            pulumi.Require("preview", run);
        }

        var preview = Read();
        if (preview.Errors.Count > 0)
        {
            Output.Gate = DeploymentGate.Failed(preview);
            return null;
        }

        preview.Use(state);
        var deployment = new Deployment(plan, preview, readEc2(preview.Provider(plan)));
        Output.Gate = DeploymentGate.Run(deployment, state);
        // With --refresh the user asks for that, and is shown the traffic that it closes.
        Output.Gate.Blockers.RemoveAll(blocker => Refreshes && blocker.Kind == "exclusive");
        return deployment;
    }

    private Plan Importing(StackSpec spec, Dictionary<string, string> rules, string planFile)
    {
        string path = Path.Combine(Path.GetDirectoryName(planFile)!, "live-rules.json");
        File.WriteAllText(path, JsonFile.Format(rules.ToJson()));
        pulumi.Import(path);
        foreach (var (name, id) in rules)
        {
            spec.LiveRules[name] = id;
        }

        var plan = Planner.PlanWithoutFindings(spec).Plan;
        spec.LiveRules.Clear();
        return plan ?? throw new InputException(LiveMessages.FilesChangedMeanwhile(PulumiStack.Again));
    }

    private void Apply(Deployment deployment, PulumiState state, string planFile)
    {
        HasStarted = true;
        foreach (var up in UpRun.For(deployment, state, Refreshes ? null : File.ReadAllBytes(planFile)))
        {
            pulumi.Up(up, planFile, Options, confirm);
        }

        if (state.Pending.Count > 0)
        {
            pulumi.ClearPending(deployment.Preview.Steps.First(step => step.Type == PulumiNames.Stack).Urn);
        }
    }

    // An import keeps the live description and tags. The rows' own follow in a second run, which may do nothing else.
    private void Relabel(Plan plan, Dictionary<string, string> imported, string planFile)
    {
        pulumi.Import(null);
        var (state, gate) = (pulumi.State(), Output.Gate);
        var deployment = Review(plan, state, planFile);
        Output.Gate = gate;
        if (
            deployment is not { Result.Blockers.Count: 0 }
            || deployment.Preview.Steps.Exists(step =>
                step.WritesToAws && !(step.Updates && imported.ContainsKey(step.Name))
            )
        )
        {
            throw new InputException(LiveMessages.ChangedAfterImport(PulumiStack.Again));
        }

        Apply(deployment, state, planFile);
    }
}
