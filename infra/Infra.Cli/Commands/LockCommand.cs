using System.CommandLine;
using System.Text;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Reading.Settings;
using Infra.Core.Spec;
using Infra.Operations.Writing;

namespace Infra.Cli.Commands;

internal sealed class LockCommand : SgctlCommand
{
    private readonly StackOptions stack;
    private readonly LiveOptions live;
    private readonly Option<bool> check;

    public LockCommand()
        : base(
            "lock",
            "Resolve the stack's look-ups, show what changed, and write the lock file.",
            "sgctl lock --stack dev"
        )
    {
        stack = new StackOptions(this, takesRules: false);
        check = this.AddOption<bool>("--check", null, "Write nothing, and exit 1 if the file is out of date");
        live = new LiveOptions(this);
    }

    public override string[] ListsOnFailure => ["changes", "files"];

    protected override int Run(ParseResult parsed, Reply reply)
    {
        var spec = stack.Load(parsed, reply.Diagnostics);
        string? path = spec.Loaded.Places.File is null ? null : LockFile.PathOf(spec);

        // What is wrong with the file is what this command mends, unless a newer sgctl wrote it.
        reply.Diagnostics.AddRange(
            spec.Loaded.Problems.Where(problem =>
                problem.Severity == Severity.Error
                && (
                    (problem.Code != Codes.Lock && problem.Location?.File != path)
                    || problem.Message.Contains("of version", StringComparison.Ordinal)
                )
            )
        );
        if (spec.Loaded.HiddenSettings != HiddenSettings.Nothing)
        {
            reply.Diagnostics.Error(spec.Loaded.Places.File, CommandMessages.LockLacksSettings());
        }

        if (reply.Diagnostics.HasErrors)
        {
            return reply.Fail();
        }

        var (file, changes) = LookupSources.Resolve(
            spec,
            provider => live.Open(parsed, reply.Diagnostics, provider),
            reply.Diagnostics
        );
        if (reply.Diagnostics.HasErrors)
        {
            return reply.Fail();
        }

        var files = new FileChanges(spec.Files.Root);
        if (changes.Count > 0 && !parsed.GetValue(check))
        {
            files.Write(path!, file.Lookups.Count == 0 ? null : Encoding.UTF8.GetBytes(file.Format()));
            files.Commit();
        }

        return reply.Send(
            changes.Count > 0 && parsed.GetValue(check) ? Reply.No : Reply.Fine,
            json =>
            {
                json.WriteList("changes", changes, change =>
                {
                    json.WriteString("name", change.Name);
                    json.WriteTexts("added", change.Added);
                    json.WriteTexts("removed", change.Removed);
                });
                json.WriteTexts("files", files.Paths);
            },
            text =>
            {
                changes.ForEach(change => text.WriteLine(Wording.Printable($"{change}")));
                text.WriteLine(
                    Wording.Printable(
                        changes.Count == 0
                            ? file.Lookups.Count == 0
                                ? "The stack has no look-ups."
                                : $"{path} is up to date."
                            : parsed.GetValue(check)
                                ? $"{path} is out of date: run 'sgctl lock'."
                                : $"Wrote {path}. Commit it: 'sgctl diff' shows the traffic that it changes."
                    )
                );
            }
        );
    }
}
