using System.CommandLine;
using Infra.Cli.Deploying;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Operations.Cutover.Adoption;
using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Live;
using Infra.Operations.Live.Gate;
using Infra.Operations.Writing;

namespace Infra.Cli.Commands;

internal sealed class AdoptCommand : SgctlCommand
{
    private readonly StackOptions stack;
    private readonly LiveOptions live;
    private readonly Option<string?> folder,
        export;
    private readonly Option<string[]> states,
        groupIds,
        only,
        except,
        keys;
    private readonly Option<bool> apply,
        yes,
        dryRun,
        finish;

    public AdoptCommand()
        : base(
            "adopt",
            "Take over live groups, from Terraform or from nobody, with no change in EC2.",
            "terraform state pull | sgctl adopt --state - --stack prod --apply"
        )
    {
        stack = new StackOptions(this, takesRules: false);
        states = this.AddOption<string[]>(
            "--state",
            "FILE",
            "A Terraform state or 'terraform show -json'; - for standard input; repeatable"
        );
        apply = this.AddOption<bool>("--apply", null, "Also check the preview, run 'pulumi up', and finish");
        yes = this.AddOption<bool>("--yes", null, "For --apply: do not ask");
        groupIds = this.AddOption<string[]>("--group-id", "ID", "A group to adopt that is in no state; repeatable");
        only = this.AddOption<string[]>(
            "--only",
            "PATTERN",
            "Adopt only this address, module, ID or name; * is any text; repeatable"
        );
        except = this.AddOption<string[]>("--except", "PATTERN", "Leave these groups with Terraform; repeatable");
        keys = this.AddOption<string[]>("--key", "ID=KEY", "The key for a group; repeatable");
        folder = this.AddOption<string?>(
            "--out",
            "DIR",
            "The folder in the project to write to [default: config/adopted/STACK]"
        );
        live = new LiveOptions(this);
        dryRun = this.AddOption<bool>("--dry-run", null, "Show what would be written, and write nothing");
        finish = this.AddOption<bool>("--finish", null, "End the cutover, after 'pulumi up' has imported everything");
        export = this.AddOption<string?>(
            "--stack-export",
            "FILE",
            "The output of 'pulumi stack export', where sgctl cannot run that; for --finish, standard input by default"
        );
    }

    protected override int Run(ParseResult parsed, Reply reply)
    {
        var files = new FileChanges(stack.Root(parsed));
        if (parsed.GetValue(apply) ? parsed.GetValue(dryRun) || parsed.GetValue(finish) : parsed.GetValue(yes))
        {
            throw Misuse("--apply goes with neither --dry-run nor --finish, and --yes needs it");
        }

        if (!parsed.GetValue(dryRun))
        {
            WriteJournal.Recover(files.Root);
        }

        string name = stack.Stack(parsed, files);
        return parsed.GetValue(finish) ? Finish(parsed, reply, files, name) : Adopt(parsed, reply, files, name);
    }

    private int Adopt(ParseResult parsed, Reply reply, FileChanges files, string name)
    {
        if (parsed.GetValue(states) is null or [] && parsed.GetValue(groupIds) is null or [])
        {
            throw Misuse("give --state or --group-id to adopt, or --finish with --stack-export to end a cutover");
        }

        var request = new AdoptRequest
        {
            States =
            [
                .. (parsed.GetValue(states) ?? [])
                    .Distinct()
                    .Select(path => InputFile.Read(path, reply.Diagnostics))
                    .Select(file => TerraformState.Read(file.Bytes, file.Name, reply.Diagnostics)),
            ],
            SampleRules = Embedded.Text("rules.csv.txt"),
            GroupIds = parsed.GetValue(groupIds) ?? [],
            Only = parsed.GetValue(only) ?? [],
            Except = parsed.GetValue(except) ?? [],
            Keys = StackOptions
                .Pairs(parsed.GetValue(keys), "--key sg-ID=KEY")
                .Distinct()
                .GroupBy(pair => pair.Name)
                .ToDictionary(
                    same => same.Key,
                    same => same.Count() == 1 ? same.First().Value : throw Misuse($"{same.Key} cannot have two keys")
                ),
            Folder = parsed.GetValue(folder),
        };
        bool Confirm(string question) => parsed.GetValue(yes) || Confirmation.Ask(question);
        var pulumi = new PulumiStack(files.Root, name);
        var config = stack.Config(parsed, reply.Diagnostics);
        PulumiState? state = null;
        if (parsed.GetValue(apply))
        {
            var own = pulumi.Open(Confirm);
            state = pulumi.State();
            // Creating the stack changes its file.
            files = new FileChanges(files.Root);
            config ??= StackLoader.Load(files, name).Loaded is { Unseen: Unseen.Nothing, Secrets.Ciphertexts.Count: 0 }
                ? null
                : own;
        }
        else if (parsed.GetValue(export) is { } path)
        {
            state = ReadState(path, name, reply);
        }

        request = request with
        {
            KnowsPulumi = state is not null,
            PulumiState = () => state ?? new DiagnosticBag().Try(null, pulumi.State),
        };
        var provider = StackLoader.Load(files, name, config).Loaded.Provider;
        ILiveSource ReadEc2() => live.Open(parsed, reply.Diagnostics, provider, request.States);
        if (new Adopter(files, name, config, reply.Diagnostics).Run(request, ReadEc2()) is not { } result)
        {
            return reply.Fail();
        }

        var output = new AdoptionOutput(result, files, name, Commit(parsed, files));
        if (!parsed.GetValue(apply) || !result.Plan.IsPending)
        {
            return reply.Send(Reply.Fine, output.WriteJson, output.WriteText);
        }

        // What was adopted, and every warning, comes before the question.
        reply.SendEarly(output.WriteGroups);
        var run = new DeployRun(pulumi, _ => ReadEc2(), reply, Confirm);
        try
        {
            output.IsImported = run.Run(result.Plan, state!);
        }
        finally
        {
            // Until Pulumi has imported anything, the project as it was is the one that 'pulumi up' cannot harm.
            if (!run.HasStarted && files.Paths.Count > 0)
            {
                files.Undo();
                reply.SendEarly(text =>
                    text.WriteLine("Nothing was imported, so the project's files are as they were.")
                );
            }
        }

        return reply.Send(
            output.IsImported ? Reply.Fine : Reply.No,
            json =>
            {
                output.WriteJson(json);
                new GateOutput(run.Output.Gate).WriteJson(json);
            },
            text =>
            {
                if (output.IsImported)
                {
                    output.WriteSteps(text);
                }
            }
        );
    }

    private static PulumiState ReadState(string path, string stack, Reply reply)
    {
        var (bytes, name) = InputFile.Read(path, reply.Diagnostics);
        return PulumiState.Read(bytes, name, stack[(stack.LastIndexOf('/') + 1)..]);
    }

    private int Finish(ParseResult parsed, Reply reply, FileChanges files, string name)
    {
        string path = parsed.GetValue(export)
            ?? parsed.GetValue(states)?.FirstOrDefault()
            ?? (
                Console.IsInputRedirected
                    ? "-"
                    : throw new InputException(
                        Codes.Usage,
                        "--finish needs Pulumi's state: run "
                            + $"'pulumi stack export --stack {name} | sgctl adopt --finish --stack {name}'"
                    )
            );
        var result = Planner.PlanWithoutFindings(
            StackLoader.Load(files, name, stack.Config(parsed, reply.Diagnostics))
        );
        reply.Diagnostics.AddRange(result.Diagnostics.Where(diagnostic => diagnostic.Severity == Severity.Error));
        if (result.Plan is not { } plan)
        {
            return reply.Fail();
        }

        int count = Finisher.Run(plan, files, ReadState(path, name, reply), new Location(path), reply.Diagnostics);
        if (reply.Diagnostics.HasErrors)
        {
            return reply.Fail(Reply.No);
        }

        bool isWritten = Commit(parsed, files);

        return reply.Send(
            Reply.Fine,
            json =>
            {
                json.WriteBoolean("dryRun", !isWritten);
                json.WriteTexts("files", files.Paths);
            },
            text =>
                text.WriteLine(
                    count == 0
                        ? "No import is pending: nothing to do."
                        : $"Pulumi holds every import of {Wording.Count(count, "group")}. "
                            + (
                                isWritten
                                    ? $"Commit {files.Paths[0]}; edits are ordinary from now on."
                                    : "Run this again without --dry-run to finish."
                            )
                )
        );
    }

    private bool Commit(ParseResult parsed, FileChanges files)
    {
        if (!parsed.GetValue(dryRun))
        {
            files.Commit();
        }

        return !parsed.GetValue(dryRun);
    }
}
