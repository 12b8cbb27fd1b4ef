using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Cli.Scaffolding;
using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Deploy.Adopting;
using Infra.Deploy.Engine;
using Infra.Deploy.Runs;
using Infra.Stacks.Live;
using Infra.Stacks.Programs;
using Infra.Stacks.Writing;
using Infra.Terraform.Adoption;
using Infra.Terraform.State;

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
            "Import existing groups, from Terraform or made by hand, with no change in EC2.",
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
            throw Misuse("--apply cannot be combined with --dry-run or --finish, and --yes needs --apply");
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
        var paths = (parsed.GetValue(terraformDirs) ?? []).Distinct();
        var folders = paths.Select(path => new TerraformFolder(path, parsed.Surroundings)).ToList();
        var request = Request(parsed, folders, reply.Diagnostics);
        var approval = new Approval(parsed.Session) { IsUnattended = parsed.GetValue(yes) };
        var pulumi = new PulumiCli(files.Root, parsed.Surroundings, parsed.Session);
        if (parsed.GetValue(apply))
        {
            ProjectLibraries.Check(files, reply.Diagnostics);
        }

        var view = new AdoptionView(reply, parsed.Surroundings);
        AdoptRun RunOf(string stack, Func<ProviderSpec, ILiveSource> readEc2) =>
            new(files.Root, new PulumiStack(pulumi, stack), readEc2, view, reply.Diagnostics)
            {
                Import = parsed.GetValue(apply)
                    ? new(approval, readEc2, StarterProgram.Starter, parsed.Surroundings)
                    {
                        AsksBeforeCreating = true,
                        Source = parsed.Programs,
                    }
                    : null,
                Source = parsed.Programs,
                IsDryRun = parsed.GetValue(dryRun),
            };
        var run = RunOf(name, provider => live.Open(parsed, reply.Diagnostics, provider, request.States));
        var state = parsed.GetValue(export) is { } path ? ReadState(parsed, path, name, reply) : null;
        if (run.Run(request, stack.Config(parsed, reply.Diagnostics), state) is not { } first)
        {
            return reply.Fail();
        }

        // Bad input that only the deployment has found is still bad input.
        if (first.HasFailed && DeployOutput.HasBadInput(reply.Diagnostics))
        {
            return reply.Fail();
        }

        bool hasKeyboard = parsed.Session.HasKeyboard;
        var further = new FurtherAdoptions(
            (other, region) => RunOf(other, provider => live.Open(parsed, provider, region ?? provider.Region)),
            parsed.Surroundings,
            reply.Diagnostics
        )
        {
            ConfirmRegion = parsed.GetValue(yes) || parsed.GetValue(apply) || hasKeyboard ? approval.Confirm : null,
            ConfirmWorkspace = !parsed.GetValue(yes) && hasKeyboard ? approval.Confirm : null,
        };
        return further.After(first, request, folders) is { } all ? Send(reply, all, parsed.Surroundings) : reply.Fail();
    }

    private AdoptRequest Request(ParseResult parsed, List<TerraformFolder> folders, DiagnosticBag diagnostics)
    {
        string[] Given(Option<string[]> option) => [.. (parsed.GetValue(option) ?? []).Distinct()];
        if (folders.Count + Given(states).Length + Given(groupIds).Length == 0)
        {
            throw Misuse(
                "give --terraform-dir, --state or --group-id to adopt, or --finish with --stack-export to end a "
                    + "cutover"
            );
        }

        var named = new Dictionary<string, string>();
        foreach (var (id, key) in StackOptions.Pairs(Given(keys), "--key sg-ID=KEY"))
        {
            named[id] = named.ContainsKey(id) ? throw Misuse($"{id} cannot have two keys") : key;
        }

        var fromFiles = Given(states)
            .Select(path => parsed.Session.Read(path, diagnostics))
            .Select(file => TerraformState.Read(file.Bytes, file.Name, diagnostics));
        folders.ForEach(folder => folder.WarnOfRemoteRuns(diagnostics));
        var pulled = folders.Select(folder => folder.Pull(diagnostics));
        return new AdoptRequest
        {
            States = [.. fromFiles, .. pulled.Select(pull => pull.State)],
            SampleRules = NewProject.Samples,
            GroupIds = Given(groupIds),
            Only = Given(only),
            Except = Given(except),
            Keys = named,
            Folder = parsed.GetValue(folder),
        };
    }

    private static int Send(Reply reply, List<Adoption> all, Surroundings surroundings)
    {
        static bool HasOwnSteps(Adoption one) =>
            !one.IsImported || one.Result.Releases.Exists(release => release.State.Workspace is not null);
        bool hasFailed = all.Exists(adoption => adoption.HasFailed);
        return reply.Send(
            hasFailed ? Reply.No : Reply.Fine,
            new JsonFields(
                new AdoptionOutput(all[0], surroundings).Json,
                new OtherStacksJson(
                    from other in all[1..]
                    select new JsonFields(new StackJson(other.Stack), new AdoptionOutput(other, surroundings).Json)
                )
            ),
            text =>
            {
                foreach (var adoption in all.Where(one => !hasFailed && (one == all[0] || HasOwnSteps(one))))
                {
                    new AdoptionOutput(adoption, surroundings).WriteSteps(text);
                }
            }
        );
    }

    private static PulumiState ReadState(ParseResult parsed, string path, string stack, Reply reply)
    {
        var (bytes, name) = parsed.Session.Read(path, reply.Diagnostics);
        return PulumiState.Read(bytes, name, stack);
    }

    private int Finish(ParseResult parsed, Reply reply, FileChanges files, string name)
    {
        string path = parsed.GetValue(export)
            ?? parsed.GetValue(states)?.FirstOrDefault()
            ?? (parsed.Session.HasKeyboard ? throw new InputException(
                Codes.Usage,
                $"--finish needs Pulumi's state: run 'pulumi stack export --stack {name} | sgctl adopt --finish "
                    + $"--stack {name}'"
            ) : "-");
        var result = Planner.PlanWithoutFindings(
            parsed.Programs.Load(files, name, stack.Config(parsed, reply.Diagnostics))
        );
        reply.Diagnostics.AddRange(result.Diagnostics.Where(diagnostic => diagnostic.Severity == Severity.Error));
        if (result.Plan is not { } plan)
        {
            return reply.Fail();
        }

        var state = ReadState(parsed, path, name, reply);
        int count = Finisher.Run(plan, files, state, new Location(path), reply.Diagnostics);
        if (reply.Diagnostics.HasErrors)
        {
            return reply.Fail(Reply.No);
        }

        bool isWritten = !parsed.GetValue(dryRun);
        if (isWritten)
        {
            files.Commit();
        }

        return reply.Send(
            Reply.Fine,
            new JsonFields(new DryRunJson(!isWritten), new FilesJson(files.Paths)),
            text =>
                text.WriteLine(
                    count == 0
                        ? "No import is pending: nothing to do."
                        : $"Pulumi holds every import of {Wording.Count(count, "group")}. "
                            + (
                                isWritten
                                    ? $"Commit {files.Paths[0]}. From now on you can edit and deploy the rules as "
                                        + "usual."
                                    : "Run this again without --dry-run to finish."
                            )
                )
        );
    }
}
