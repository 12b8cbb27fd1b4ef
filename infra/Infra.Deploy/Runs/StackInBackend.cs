using Infra.Core.Planning;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Deploy.Engine;
using Infra.Deploy.Locks;
using Infra.Stacks.Live;
using Infra.Stacks.Programs;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Runs;

/// <summary>A stack as the files give it, and as Pulumi holds it.</summary>
internal sealed record PlanAndState(Plan Plan, PulumiState State);

/// <summary>Finds a stack in Pulumi's backend, or offers to create it.</summary>
/// <param name="offline">The stack as its files give it, with no word from Pulumi.</param>
/// <param name="pulumi">The same in Pulumi.</param>
/// <param name="run">What the stacks of the deployment share.</param>
/// <param name="diagnostics">Takes the problems.</param>
internal sealed class StackInBackend(StackSpec offline, PulumiStack pulumi, RunContext run, DiagnosticBag diagnostics)
{
    private readonly ProjectFiles files = offline.Files;
    private StackFile? created;

    /// <summary>Why the stack was not created, if it looks deployed already.</summary>
    public Blocker? Refusal { get; private set; }

    /// <summary>Plans the stack with Pulumi's values. Null where there is an error or a refusal.</summary>
    public PlanAndState? Read()
    {
        if (Config() is not { } own)
        {
            return null;
        }

        var mode = run.Mode;
        var spec = run.Source.Load(files, pulumi.Name, own).Among(offline.Neighbours);
        spec = mode.Destroys ? spec.ForReview() : new PeerIds(run.States).Refresh(spec, run.Has, diagnostics);
        var state = pulumi.State();
        spec = ProgramState.Add(spec, state);
        var result = mode.Destroys ? Planner.PlanWithoutFindings(spec) : Planner.Plan(spec);

        // Where the files can be deployed, the preview gives the compiler's errors.
        bool IsRepeated(Diagnostic found) =>
            result.Plan is not null && found.Message.Contains(ProgramBuild.DoesNotBuild);
        diagnostics.AddRange(result.Diagnostics.Where(found => !IsRepeated(found)));
        pulumi.Cli.Shown.UnionWith(result.Diagnostics.Select(found => found.ToString()));
        if (result.Plan is not { } plan)
        {
            return null;
        }

        if (offline.Loaded.HiddenSettings == HiddenSettings.Environment && spec.Loaded.Provider.Account is null)
        {
            diagnostics.Warn(
                Codes.Account,
                spec.Loaded.Places.File,
                "only Pulumi gets the credentials of an ESC environment, so sgctl may read another account: name the "
                    + "stack's one account in 'aws:allowedAccountIds'"
            );
        }

        var live = run.ReadEc2(spec.Loaded.Provider);
        if (!mode.Destroys && new LiveValues(spec, live).WrongRanges() is { } wrong)
        {
            throw new InputException(Codes.Setting, wrong, spec.Loaded.Places.Of("vpc"));
        }

        if (state.IsEmpty && DeployedAlready.Signs(plan, live, adopts: plan.IsPending) is { } signs)
        {
            diagnostics.Warn(
                Codes.OtherOwner,
                null,
                $"this stack is empty in Pulumi, and {signs}: make sure that it is not deployed from another backend"
            );
        }

        return new PlanAndState(plan, state);
    }

    /// <summary>Pulumi's own values of the settings. Null where there is an error or a refusal.</summary>
    public PulumiConfig? Config(bool adopts = false)
    {
        pulumi.Cli.CheckVersion();
        if (PulumiVariables.Withheld(pulumi.Cli.Surroundings) is [_, ..] withheld)
        {
            diagnostics.Warn(
                Codes.Withheld,
                null,
                $"Pulumi runs without {Wording.List(withheld, 20)}, which could make it deploy something other than "
                    + "what is shown: unset that when you run sgctl"
            );
        }

        if (pulumi.Config() is { } config)
        {
            return config;
        }

        if (!MayBeNew(adopts))
        {
            return null;
        }

        if (IsNewStackWanted())
        {
            Create();
            if (pulumi.Config() is { } ofNewStack)
            {
                return ofNewStack;
            }
        }

        throw new InputException(
            Codes.Pulumi,
            $"Pulumi has no such stack: run {InitCommand()} and then {PulumiCli.Again}"
        );
    }

    /// <summary>Takes back the creation of a stack, to which nothing was deployed.</summary>
    public void RemoveIfCreated()
    {
        if (created is null)
        {
            return;
        }

        pulumi.Remove();

        // An edit that the user has made in the meantime stays, and with it Pulumi's key.
        if (Content(created.Path).SequenceEqual(created.After))
        {
            var changes = new FileChanges(files.Root);
            changes.Write(created.Path, created.Before);
            changes.Commit();
        }

        created = null;
    }

    private bool IsNewStackWanted()
    {
        if (run.Mode.Destroys)
        {
            return false;
        }

        bool mustAsk = run.AsksBeforeCreating && !run.Approval.IsDryRun;
        return !mustAsk || run.Approval.Confirm($"Pulumi has no stack {pulumi.Name}. Create it?");
    }

    private void Create()
    {
        var loaded = StackLoader.Load(files, pulumi.Name).Loaded;
        string path = loaded.Places.File!.File;
        byte[]? before = files.Exists(path) ? Content(path) : null;
        pulumi.Cli.Surroundings.Log.WriteLine($"Creating the stack {pulumi.Name} in Pulumi's backend.");
        if (pulumi.Create(loaded.SecretsProvider))
        {
            created = new StackFile(path, before, Content(path));
        }
    }

    private byte[] Content(string path) => files.Exists(path) ? files.Read(path, Limits.YamlBytes) : [];

    private string InitCommand()
    {
        string? provider = StackLoader.Load(files, pulumi.Name).Loaded.SecretsProvider;
        string option = provider is null ? "" : $" --secrets-provider {Shell.Quote(provider)}";
        return $"pulumi stack init {Shell.Quote(pulumi.Name)}{option}";
    }

    private bool MayBeNew(bool adopts)
    {
        var result = Planner.PlanWithoutFindings(run.Source.Load(files, pulumi.Name).ForReview());
        if (result.Plan is not { } plan)
        {
            // An adoption may start the stack's file. An ESC environment may hold what the files lack.
            bool isExcused = adopts || result.Diagnostics.Any(problem => problem.Code == Codes.HiddenValue);
            diagnostics.AddRange(isExcused ? [] : result.Diagnostics);
            return isExcused;
        }

        if (DeployedAlready.Signs(plan, run.ReadEc2(plan.Spec.Loaded.Provider), adopts) is { } signs)
        {
            Refusal = new Blocker(
                BlockerKind.Backend,
                null,
                $"{pulumi.Cli.Backend() ?? "Pulumi's backend"} has no stack {pulumi.Name} of the project "
                    + $"'{plan.Spec.Loaded.Project}', and it looks deployed already: {signs}",
                "sign in to the stack's backend with 'pulumi login', give its organization as --stack ORG/STACK, or "
                    + "restore the project's name. If those are another project's, give this one's VPC and groups a "
                    + $"'name' of their own. If the state is lost, run {InitCommand()}"
            );
        }

        return Refusal is null;
    }

    /// <summary>The stack's file before and after Pulumi created the stack, and wrote its key there.</summary>
    private sealed record StackFile(string Path, byte[]? Before, byte[] After);
}
