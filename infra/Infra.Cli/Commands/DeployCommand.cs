using System.CommandLine;
using Infra.Cli.Deploying;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Cli.Scaffolding;
using Infra.Core.Planning;
using Infra.Core.Settings;
using Infra.Core.Spec;

namespace Infra.Cli.Commands;

internal sealed class DeployCommand : SgctlCommand
{
    private readonly StackOptions stack;
    private readonly Option<bool> yes,
        refresh,
        dryRun;

    public DeployCommand()
        : base(
            "deploy",
            "Preview, check against EC2, show the change in traffic, ask, and run 'pulumi up'.",
            "sgctl deploy --stack dev"
        )
    {
        stack = new StackOptions(this, takesRules: false, takesConfig: false);
        yes = this.AddOption<bool>("--yes", null, "Do not ask");
        refresh = this.AddOption<bool>(
            "--refresh",
            null,
            "Also restore missing rules, and revoke the strays of exclusive groups"
        );
        dryRun = this.AddOption<bool>("--dry-run", null, "Stop before the question");
    }

    public override string[] ListsOnFailure => ["blockers", "differences", "opened", "closed", "imported"];

    protected override int Run(ParseResult parsed, Reply reply)
    {
        var files = new DiskFiles(stack.Root(parsed));
        string name = stack.Stack(parsed, files);
        bool Confirm(string question) => parsed.GetValue(yes) || Confirmation.Ask(question);

        // A mistyped name or a half-written project must not lead to a new stack.
        var offline = StackLoader.Load(files, name);
        reply.Diagnostics.AddRange(offline.Loaded.Problems.Where(problem => problem.Code == Codes.FileAccess));
        if (reply.Diagnostics.HasErrors)
        {
            return reply.Fail();
        }

        ProjectLibraries.Check(files, reply.Diagnostics);
        var pulumi = new PulumiStack(files.Root, name);
        var result = Planner.Plan(StackLoader.Load(files, name, pulumi.Open(parsed.GetValue(dryRun) ? null : Confirm)));
        reply.Diagnostics.AddRange(result.Diagnostics);
        if (result.Plan is not { } plan)
        {
            return reply.Fail();
        }

        if (offline.Loaded.HiddenSettings == HiddenSettings.Environment && plan.Spec.Loaded.Provider.Account is null)
        {
            reply.Diagnostics.Warn(plan.Spec.Loaded.Places.File, CommandMessages.CredentialsInEsc());
        }

        var run = new DeployRun(pulumi, LiveOptions.AsPulumi, reply, Confirm)
        {
            Refreshes = parsed.GetValue(refresh),
            IsDryRun = parsed.GetValue(dryRun),
        };
        bool isDone = run.Run(plan, pulumi.State());
        return reply.Send(
            isDone ? Reply.Fine : Reply.No,
            json =>
            {
                json.WriteBoolean("dryRun", run.IsDryRun);
                run.Output.WriteJson(json);
            },
            text =>
                text.Write(
                    !isDone ? ""
                    : run.IsDryRun ? "This was a dry run: nothing was deployed.\n"
                    : Wording.Printable($"{plan.Stack} is deployed: {Phrases.Totals(plan)}.") + "\n"
                )
        );
    }
}
