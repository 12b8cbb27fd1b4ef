using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Deploy.Engine;
using Infra.Deploy.Gate;
using Infra.Deploy.Locks;
using Infra.Stacks.Live;
using Infra.Stacks.Review;
using Infra.Terraform.State;

namespace Infra.Cli.Commands;

internal sealed class VerifyCommand : StackCommand
{
    private readonly Option<bool> wholeVpc;
    private readonly Option<string?> pulumiPreview,
        terraformPlan;
    private readonly LiveOptions live;
    private StackStates? states;

    public VerifyCommand()
        : base("verify", "Compare the stack with EC2. Exits 1 on any difference.", "sgctl verify --stack prod")
    {
        wholeVpc = this.AddOption<bool>(
            "--whole-vpc",
            null,
            "Report other groups also in VPCs that the stack did not create"
        );
        pulumiPreview = this.AddRareOption<string?>(
            "--pulumi-preview",
            "FILE",
            "The output of 'pulumi preview --json': exit 1 only if 'pulumi up' would fail; - for standard input"
        );
        terraformPlan = this.AddRareOption<string?>(
            "--terraform-plan",
            "FILE",
            "'terraform show -json' of a plan: exit 0 only if it forgets the adopted groups and changes nothing; - for "
                + "standard input"
        );
        live = new LiveOptions(this);
        All = new AllOptions(this, Stack, asksPulumi: true);
    }

    public override string[] ListsOnFailure => ["breaches", "differences", "foreign", "blockers"];

    protected override FindingPolicy Policy => FindingPolicy.Ignore;

    protected override bool NeedsIds(ParseResult parsed) => true;

    // A preview is of the lock file. Where a state cannot be read, the check of the lock file says so.
    protected override StackSpec WithIds(ParseResult parsed, StackSpec spec) =>
        live.IsGiven(parsed) || (parsed.GetValue(pulumiPreview) ?? parsed.GetValue(terraformPlan)) is not null
            ? spec
            : new PeerIds(states ??= new(parsed.Surroundings)).Refresh(spec, _ => false, new DiagnosticBag());

    protected override int RunAll(ParseResult parsed, StackSelection selection, StackReplies replies)
    {
        AllOptions.Refuse(parsed, "--pulumi-preview", "--terraform-plan");
        bool IsVerified(string name) => replies.All.Any(one => one.Key.Name == name);
        RunEach(parsed, selection, replies, (_, reply, plan) => Compare(parsed, reply, plan, IsVerified));
        var warnings = replies.Whole.Diagnostics;
        var former = new FormerStacks(selection, live.Opener(parsed, warnings), warnings);
        foreach (var (stack, left) in former.Find(parsed.Surroundings))
        {
            var drift = new DriftOutput(left);
            replies.For(stack).Send(Reply.No, new JsonFields(new BreachesJson([]), drift.Json), drift.WriteText);
        }

        return replies.Send();
    }

    protected override int Run(ParseResult parsed, Reply reply, Plan plan)
    {
        if (parsed.GetValue(terraformPlan) is { } path)
        {
            var file = parsed.GetValue(pulumiPreview) is null
                ? parsed.Session.Read(path, reply.Diagnostics)
                : throw Misuse("give --pulumi-preview or --terraform-plan, and not both");
            var adoptions = new ProjectAdoptions(plan.Spec.Files, parsed.Programs, plan.Stack).Add(plan);
            var release = new ReleaseOutput(new ReleaseCheck(adoptions, plan).Run(file.Bytes, file.Name));
            return reply.Send(release.ExitCode, release.Json, release.WriteText);
        }

        if (ReadPreview(parsed, reply, plan.Spec) is { } preview)
        {
            return Send(
                reply,
                preview.Errors.Count > 0
                    ? DeploymentGate.Failed(plan, preview)
                    : DeploymentGate.Run(plan, preview, live.Open(parsed, reply.Diagnostics, preview.Provider(plan)))
            );
        }

        return Compare(parsed, reply, plan, isVerified: _ => false);
    }

    /// <param name="parsed">The command line.</param>
    /// <param name="reply">Takes the result.</param>
    /// <param name="plan">The stack.</param>
    /// <param name="isVerified">Whether another stack is verified too, and so reports its own end of a flow.</param>
    private int Compare(ParseResult parsed, Reply reply, Plan plan, Predicate<string> isVerified)
    {
        var readEc2 = live.Opener(parsed, reply.Diagnostics);
        var source = readEc2(plan.Spec.Loaded.Provider);
        var found = Drift.Find(plan, source, parsed.GetValue(wholeVpc));
        Drift.CheckForeignQuota(plan, found, reply.Diagnostics);
        var broken = Drift.Breaches(plan, found, reply.Diagnostics);
        found = live.IsGiven(parsed) ? found : MissingCauses.Add(found, plan, parsed.Surroundings);
        void NotCompared(string what) => reply.Diagnostics.Warn(Codes.Ignored, null, $"sgctl cannot compare {what}");
        found.AddRange(ListDrift.Find(plan, plan.PrefixLists, source, NotCompared));
        found.AddRange(new Locking(plan.Spec, readEc2, parsed.Surroundings).Drift());
        foreach (string stack in plan.NamedStacks.Where(name => !isVerified(name)))
        {
            var end = OtherEnd.Read(plan, stack, readEc2);
            end.WarnIfUnknown("so they may be closed there: run 'sgctl verify' for that stack", reply.Diagnostics);
            found.AddRange(end.Differences);
        }

        var drift = new DriftOutput(StrayRows.Add(found, plan)) { Breaches = broken };
        var breaches = new BreachesJson(DiagnosticsJson.Of(drift.Breaches).Diagnostics);
        int exitCode = drift.Count + drift.Breaches.Count == 0 ? Reply.Fine : Reply.No;
        string where = source.Region ?? "EC2";
        return reply.Send(exitCode, new JsonFields(breaches, drift.Json), text =>
        {
            drift.WriteText(text);
            text.WriteLine(
                Wording.Printable(
                    drift.Count == 0
                        ? $"{NameOf(plan, reply)} matches {where}: {Phrases.Totals(plan)}."
                        : $"{NameOf(plan, reply)} and {where} have {Wording.Count(drift.Count, "difference")}."
                )
            );
        });
    }

    // A mistake in the files fails the preview too, and that is the gate's answer.
    protected override int Refuse(ParseResult parsed, Reply reply, StackSpec spec) =>
        ReadPreview(parsed, reply, spec) is { Errors.Count: > 0 } preview
            ? Send(reply, DeploymentGate.Failed(null, preview))
            : reply.Fail();

    private static int Send(Reply reply, GateResult result)
    {
        var output = new GateOutput(result);
        return reply.Send(output.ExitCode, output.Json, output.WriteText);
    }

    private PulumiPreview? ReadPreview(ParseResult parsed, Reply reply, StackSpec spec)
    {
        if (parsed.GetValue(pulumiPreview) is not { } path)
        {
            return null;
        }

        var file = parsed.Session.Read(path, reply.Diagnostics);
        return PulumiPreview.Read(file.Bytes, file.Name, spec);
    }
}
