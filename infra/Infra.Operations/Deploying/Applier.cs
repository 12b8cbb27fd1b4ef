using Infra.Operations.Cutover.Adoption;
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

    /// <exception cref="InputException">Pulumi failed, or something has changed since the preview.</exception>
    public void Apply(PreparedDeployment prepared)
    {
        var deployment = prepared.Deployment!;
        Run(prepared);
        if (prepared.Imports.Count > 0)
        {
            Relabel(deployment, prepared.Imports);
        }

        if (deployment.Plan.IsPending)
        {
            var files = new FileChanges(deployment.Plan.Spec.Files.Root);
            Finisher.Run(deployment.Plan, files, pulumi.State(), new Location("pulumi stack export"), diagnostics);
            files.Commit();
        }
    }

    private static InputException Stop(string cause) => new(Codes.Pulumi, $"{cause}: {PulumiCli.Again}");

    private void Run(PreparedDeployment prepared)
    {
        var deployment = prepared.Deployment!;
        HasStarted = true;
        foreach (var up in UpRuns.For(deployment, prepared.SavedPlan))
        {
            if (!pulumi.Up(up, prepared.Imports, confirm))
            {
                throw Stop("EC2 or the stack changed after the preview, and Pulumi refused to write over that");
            }
        }

        if (deployment is { State.Pending.Count: > 0, Mode.Destroys: false })
        {
            pulumi.ClearPending(deployment.Preview.Steps.First(step => step.Type == PulumiNames.Stack).Urn);
        }
    }

    // An import keeps the live description and tags. The rows' own follow in a second run, which may do nothing else.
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
