using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Core.Settings;
using Infra.Operations.Cutover.Adoption;
using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Deploying;
using Infra.Operations.Live.Gate;
using Infra.Operations.Programs;
using Infra.Operations.Writing;

namespace Infra.Cli.Commands;

internal sealed class AdoptCommand : SgctlCommand
{
    private readonly StackOptions stack;
    private readonly LiveOptions live;
    private readonly Option<string?> folder,
        export;
    private readonly Option<string[]> terraformDirs,
        states,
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
            "sgctl adopt --terraform-dir ../network --stack prod --apply"
        )
    {
        stack = new StackOptions(this, takesRules: false);
        terraformDirs = this.AddOption<string[]>(
            "--terraform-dir",
            "DIR",
            "A root module, whose state sgctl pulls; repeatable"
        );
        states = this.AddOption<string[]>(
            "--state",
            "FILE",
            "A Terraform state or 'terraform show -json'; - for standard input; repeatable"
        );
        apply = this.AddOption<bool>("--apply", null, "Also check the preview, run 'pulumi up', and finish");
        yes = this.AddOption<bool>("--yes", null, "Do not ask");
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
        finish = this.AddRareOption<bool>(
            "--finish",
            null,
            "End the cutover, after 'pulumi up' has imported everything"
        );
        export = this.AddRareOption<string?>(
            "--stack-export",
            "FILE",
            "The output of 'pulumi stack export', where sgctl cannot run that; for --finish, standard input by default"
        );
    }

    public override string[] ListsOnFailure => ["groups", "files", "steps", "releases"];

    protected override int Run(ParseResult parsed, Reply reply)
    {
        var files = new FileChanges(stack.Root(parsed));
        if (
            parsed.GetValue(apply)
                ? parsed.GetValue(dryRun) || parsed.GetValue(finish)
                : parsed.GetValue(yes) && parsed.GetValue(terraformDirs) is null or []
        )
        {
            throw Misuse(CommandMessages.ApplyWithOtherMode());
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
        if (
            parsed.GetValue(terraformDirs) is null or []
            && parsed.GetValue(states) is null or []
            && parsed.GetValue(groupIds) is null or []
        )
        {
            throw Misuse(CommandMessages.NothingToAdopt());
        }

        var request = new AdoptRequest
        {
            States =
            [
                .. (parsed.GetValue(states) ?? [])
                    .Distinct()
                    .Select(path => InputFile.Read(path, reply.Diagnostics))
                    .Select(file => TerraformState.Read(file.Bytes, file.Name, reply.Diagnostics)),
                .. (parsed.GetValue(terraformDirs) ?? [])
                    .Distinct()
                    .Select(path => new TerraformFolder(path).Pull(reply.Diagnostics).State),
            ],
            SampleRules = [Embedded.Text("rules.csv.txt"), Embedded.Text("app.csv")],
            GroupIds = parsed.GetValue(groupIds) ?? [],
            Only = parsed.GetValue(only) ?? [],
            Except = parsed.GetValue(except) ?? [],
            Keys = StackOptions
                .Pairs(parsed.GetValue(keys), "--key sg-ID=KEY")
                .Distinct()
                .GroupBy(pair => pair.Name)
                .ToDictionary(
                    same => same.Key,
                    same =>
                        same.Count() == 1 ? same.First().Value : throw Misuse(CommandMessages.TwoKeysForOneId(same.Key))
                ),
            Folder = parsed.GetValue(folder),
        };
        var approval = new Approval(new Confirmation()) { IsUnattended = parsed.GetValue(yes) };
        var (cli, view) = (new PulumiCli(files.Root, ThisProcess.Surroundings, approval.User), new AdoptionView(reply));
        var first = new AdoptRun(
            files.Root,
            new PulumiStack(cli, name),
            provider => live.Open(parsed, reply.Diagnostics, provider, request.States),
            view,
            reply.Diagnostics
        )
        {
            Approval = parsed.GetValue(apply) ? approval : null,
            IsDryRun = parsed.GetValue(dryRun),
            Config = stack.Config(parsed, reply.Diagnostics),
            State = parsed.GetValue(export) is { } path ? ReadState(path, name, reply) : null,
        }.Run(request);
        if (first is null)
        {
            return reply.Fail();
        }

        List<Adoption?> runs = [first];
        foreach (var (region, other, groups) in first.Result.OtherRegions)
        {
            string addresses = Wording.List(groups.Select(group => group.Address), 20);
            bool canOffer =
                request.States.Any(state => state.Folder is not null)
                && first.IsWritten
                && runs.TrueForAll(run => run is { HasFailed: false })
                && (parsed.GetValue(yes) || parsed.GetValue(apply) || !Console.IsInputRedirected);
            string question = $"A stack has one region. Adopt {addresses} in {region} into the stack {other}?";
            if (!canOffer || !approval.Confirm(question))
            {
                reply.Diagnostics.Warn(
                    null,
                    CommandMessages.OtherRegionLeft(
                        addresses,
                        region,
                        Repeated(request),
                        AdoptionOutput.ProjectOption(files.Root),
                        other
                    )
                );
                continue;
            }

            var sibling = new FileChanges(files.Root);
            new StackSetup(sibling, name, null, reply.Diagnostics).StartSibling(other, region);
            sibling.Commit();
            var run = new AdoptRun(
                files.Root,
                new PulumiStack(cli, other),
                provider => live.Open(parsed, provider, region),
                view,
                reply.Diagnostics
            )
            {
                Approval = parsed.GetValue(apply) ? approval : null,
            };
            var own = request.Keys.Where(key => groups.Exists(group => group.GroupId == key.Key)).ToDictionary();
            runs.Add(run.Run(request with { GroupIds = [], Folder = null, Keys = own }));
        }

        return runs.Contains(null) ? reply.Fail() : Send(reply, [.. runs.OfType<Adoption>()]);
    }

    private static int Send(Reply reply, List<Adoption> all)
    {
        bool hasFailed = all.Exists(adoption => adoption.HasFailed);
        return reply.Send(
            hasFailed ? Reply.No : Reply.Fine,
            json =>
            {
                new AdoptionOutput(all[0]).WriteJson(json);
                json.WriteList("otherStacks", all[1..], adoption =>
                {
                    json.WriteString("stack", adoption.Stack);
                    new AdoptionOutput(adoption).WriteJson(json);
                });
            },
            text =>
            {
                foreach (var adoption in all.Where(one => !hasFailed && (one == all[0] || !one.IsImported)))
                {
                    new AdoptionOutput(adoption).WriteSteps(text);
                }
            }
        );
    }

    private static string Repeated(AdoptRequest request) =>
        string.Concat([
            .. request.States.Select(state =>
                state.Folder is { } path
                    ? $" --terraform-dir {Shell.Quote(path)}"
                    : $" --state {(state.Location.File.StartsWith('(') ? "-" : Shell.Quote(state.Location.File))}"
            ),
            .. request.Only.Select(pattern => $" --only {Shell.Quote(pattern)}"),
            .. request.Except.Select(pattern => $" --except {Shell.Quote(pattern)}"),
        ]);

    private static PulumiState ReadState(string path, string stack, Reply reply)
    {
        var (bytes, name) = InputFile.Read(path, reply.Diagnostics);
        return PulumiState.Read(bytes, name, stack);
    }

    private int Finish(ParseResult parsed, Reply reply, FileChanges files, string name)
    {
        string path = parsed.GetValue(export)
            ?? parsed.GetValue(states)?.FirstOrDefault()
            ?? (Console.IsInputRedirected ? "-" : throw new InputException(CommandMessages.FinishNeedsState(name)));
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
