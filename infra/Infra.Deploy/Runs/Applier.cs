using Infra.Core.Planning;
using Infra.Deploy.Engine;
using Infra.Deploy.Gate;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;
using Infra.Terraform.Adoption;

namespace Infra.Deploy.Runs;

/// <summary>
/// The second half of a deployment: it runs what was prepared. It keeps no record of its own. EC2, the import file and
/// Pulumi's state say where a run that stopped goes on.
/// </summary>
/// <param name="pulumi">The stack.</param>
/// <param name="confirm">Asks whether to lift the lock of a killed run.</param>
/// <param name="diagnostics">Takes what is found afterwards.</param>
internal sealed class Applier(PulumiStack pulumi, Func<string, bool> confirm, DiagnosticBag diagnostics)
{
    /// <summary>Whether Pulumi was started, so that the stack may hold more than it did.</summary>
    public bool HasStarted { get; private set; }

    /// <summary>The strays that <c>exclusive</c> was seen to revoke.</summary>
    public List<Difference> Revoked { get; } = [];

    /// <summary>What the stack's history is to say of each run.</summary>
    public string? Message { get; set; }

    /// <summary>Runs all steps.</summary>
    /// <exception cref="InputException">Pulumi failed, or something has changed since the preview.</exception>
    public void Apply(PreparedDeployment prepared) =>
        Run(prepared, UpRuns.For(prepared.Deployment!, prepared.SavedPlan, pulumi.Cli.Project.AlwaysRefreshes));

    /// <summary>Runs the steps of these resources, and leaves all others as they are.</summary>
    public void ApplyOnly(PreparedDeployment prepared, List<string> urns) =>
        Run(prepared, [new UpRun(new DeployMode(), null, urns)]);

    /// <summary>Marks the adopted groups as imported, once Pulumi holds all of them.</summary>
    public void FinishCutover(Deployment deployment)
    {
        if (deployment is { Plan.IsPending: true, Mode.Destroys: false })
        {
            var files = new FileChanges(deployment.Plan.Spec.Files.Root);
            Finisher.Run(deployment.Plan, files, pulumi.State(), new Location("pulumi stack export"), diagnostics);
            files.Commit();
        }
    }

    private static InputException Stop(string cause) => new(Codes.Pulumi, $"{cause}: {PulumiCli.Again}");

    // The program reads the rule files anew in each run.
    private static void RefuseEdited(Deployment deployment)
    {
        static IEnumerable<(string Input, string File)> Inputs(Plan plan) =>
            plan.Rules.Select(rule =>
                ($"{rule.Resource} {rule.Description} {TagSet.Format(rule.Tags)}", rule.Location.File)
            );
        var now = Planner.PlanWithoutFindings(deployment.Plan.Spec);
        IEnumerable<string> files;
        if (now.Plan is null)
        {
            files = now.Diagnostics.Where(one => one.Severity == Severity.Error).Select(one => $"{one.Location?.File}");
        }
        else
        {
            var before = Inputs(deployment.Plan).ToHashSet();
            var after = Inputs(now.Plan).ToHashSet();
            files = before.Except(after).Concat(after.Except(before)).Select(rule => rule.File);
        }

        if (!deployment.Mode.Destroys && files.Distinct().ToList() is [_, ..] edited)
        {
            throw Stop($"{Wording.List(edited)} was edited after the preview, and that edit is not deployed");
        }
    }

    private void Run(PreparedDeployment prepared, List<UpRun> runs)
    {
        var deployment = prepared.Deployment!;
        bool IsRun(PreviewStep step) => runs[^1].Targets.Count == 0 || runs[^1].Targets.Contains(step.Urn);
        RefuseEdited(deployment);
        HasStarted = true;
        using var watch = deployment.Revoking.Any(IsRun) ? new RevocationWatch(deployment) : null;
        try
        {
            foreach (var up in runs)
            {
                if (!pulumi.Up(deployment.Plan.Spec, up with { Message = Message }, prepared.Imports, confirm))
                {
                    RefuseEdited(deployment);
                    throw Stop(
                        "a setting, EC2 or the state changed after the preview, so Pulumi refused the saved plan"
                    );
                }
            }
        }
        finally
        {
            Revoked.AddRange(watch?.Finish(diagnostics) ?? []);
        }

        if (deployment is { State.Pending.Count: > 0, Mode.Destroys: false })
        {
            pulumi.ClearPending(deployment.Preview.Steps.First(step => step.Type == PulumiNames.Stack).Urn);
        }

        if (prepared.ImportsSecret)
        {
            diagnostics.Warn(
                Codes.SecretName,
                null,
                "a rule with a secret peer was imported. A second run encrypts it in the state, but Pulumi saves an "
                    + "import in plain text first: if that matters, delete that version from the backend's history "
                    + "and backups"
            );
        }
    }
}
