using Infra.Core.Planning;
using Infra.Operations.Cutover.Adoption;
using Infra.Operations.Live;
using Infra.Operations.Live.Gate;
using Infra.Operations.Programs;
using Infra.Operations.Writing;

namespace Infra.Operations.Deploying;

/// <summary>
/// The second half of a deployment: it runs what was prepared. It keeps no record of its own. EC2, the import file and
/// Pulumi's state say where a run that stopped goes on.
/// </summary>
/// <param name="pulumi">The stack.</param>
/// <param name="preparer">Prepares the run that follows an import.</param>
/// <param name="confirm">Asks whether to lift the lock of a killed run.</param>
/// <param name="diagnostics">Takes what is found afterwards.</param>
internal sealed class Applier(
    PulumiStack pulumi,
    Preparer preparer,
    Func<string, bool> confirm,
    DiagnosticBag diagnostics
)
{
    /// <summary>Whether Pulumi was started, so that the stack may hold more than it did.</summary>
    public bool HasStarted { get; private set; }

    /// <summary>Whether Pulumi has run all steps, and holds every import.</summary>
    public bool HasFinished { get; private set; }

    /// <summary>The strays that <c>exclusive</c> was seen to revoke.</summary>
    public List<Difference> Revoked { get; } = [];

    /// <summary>Runs only the steps that create something, so that no traffic closes.</summary>
    public void Open(PreparedDeployment prepared)
    {
        RefuseEdited(prepared.Deployment!);
        if (UpRuns.Opening(prepared.Deployment!) is { Targets.Count: > 0 } up)
        {
            HasStarted = true;
            pulumi.Up(up, prepared.Imports, confirm);
        }
    }

    /// <param name="prepared">What to run.</param>
    /// <param name="message">Goes into the stack's history with the run that leaves nothing to do.</param>
    /// <exception cref="InputException">Pulumi failed, or something has changed since the preview.</exception>
    public void Apply(PreparedDeployment prepared, string? message = null)
    {
        // An empty stack has no steps to destroy it.
        if (prepared.Deployment is not { } deployment)
        {
            return;
        }

        bool importsSecret = deployment.Preview.Steps.Exists(step =>
            step.Imports && deployment.Row(step.Name)?.SecretOutputs.Count > 0
        );
        Run(prepared, prepared.Changes!.Imported.Count == 0 ? message : null);
        if (prepared.Imports.Count > 0 || importsSecret)
        {
            Relabel(deployment, prepared.Imports);
        }

        if (importsSecret)
        {
            diagnostics.Warn(
                Codes.SecretName,
                null,
                "a rule with a secret peer was imported. The state has it encrypted now, but Pulumi saves an import in "
                    + "plain text first: if that matters, delete that version from the backend's history and backups"
            );
        }

        int errors = diagnostics.ErrorCount;
        if (deployment is { Plan.IsPending: true, Mode.Destroys: false })
        {
            var files = new FileChanges(deployment.Plan.Spec.Files.Root);
            Finisher.Run(deployment.Plan, files, pulumi.State(), new Location("pulumi stack export"), diagnostics);
            files.Commit();
        }

        HasFinished = diagnostics.ErrorCount == errors;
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
        var (before, after) = (Inputs(deployment.Plan).ToHashSet(), now.Plan is null ? null : Inputs(now.Plan));
        var files = after is null
            ? now.Diagnostics.Where(one => one.Severity == Severity.Error).Select(one => $"{one.Location?.File}")
            : before.Except(after).Concat(after.Except(before)).Select(rule => rule.File);
        if (!deployment.Mode.Destroys && files.Distinct().ToList() is [_, ..] edited)
        {
            throw Stop($"{Wording.List(edited)} was edited after the preview, and that edit is not deployed");
        }
    }

    private void Run(PreparedDeployment prepared, string? message = null)
    {
        var deployment = prepared.Deployment!;
        RefuseEdited(deployment);
        HasStarted = true;
        using var watch = new RevocationWatch(deployment);
        try
        {
            var runs = UpRuns.For(deployment, prepared.SavedPlan, pulumi.Cli.Project.AlwaysRefreshes);
            runs[^1] = runs[^1] with { Message = message };
            foreach (var up in runs)
            {
                if (!pulumi.Up(up, prepared.Imports, confirm))
                {
                    RefuseEdited(deployment);
                    throw Stop(
                        "a setting, EC2 or the state changed after the preview, and Pulumi refused to write over that"
                    );
                }
            }
        }
        finally
        {
            Revoked.AddRange(watch.Finish(diagnostics));
        }

        if (deployment is { State.Pending.Count: > 0, Mode.Destroys: false })
        {
            pulumi.ClearPending(deployment.Preview.Steps.First(step => step.Type == PulumiNames.Stack).Urn);
        }
    }

    // An import keeps the live description and tags, and the live peer in plain text. The rows' own values follow in a
    // second run, which may do nothing else.
    private void Relabel(Deployment first, IReadOnlyDictionary<string, string> imported)
    {
        var second = preparer.Prepare(first.Plan, pulumi.State(), first.Mode);
        bool IsMore(PreviewStep step) =>
            step.Imports || (step.Writes && !(step.Updates && imported.ContainsKey(step.Name)));
        if (second.Deployment is null || second.Deployment.Preview.Steps.Exists(IsMore))
        {
            throw Stop("the rules are imported, and more has changed since");
        }

        Run(second);
    }
}
