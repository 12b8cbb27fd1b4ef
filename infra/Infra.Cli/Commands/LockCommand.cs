using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Spec;
using Infra.Deploy.Locks;

namespace Infra.Cli.Commands;

internal sealed class LockCommand : SgctlCommand
{
    private readonly StackOptions stack;
    private readonly LiveOptions live;
    private readonly AllOptions all;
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
        all = new AllOptions(this, stack, asksPulumi: true);
    }

    public override string[] ListsOnFailure => ["changes", "files"];

    protected override int Run(ParseResult parsed, Reply reply)
    {
        if (all.Selection(parsed, runsNeighbours: true) is not { } selection)
        {
            return Run(parsed, reply, stack.Load(parsed, reply.Diagnostics, runsNeighbours: true));
        }

        var replies = new StackReplies(parsed.Session, reply, selection.Folder, ListsOnFailure);
        replies.Run(all.Stacks(parsed, selection), (one, own) =>
            Run(parsed, own, one.Load(all.Organization(parsed)).ForReview())
        );
        return replies.Send();
    }

    private int Run(ParseResult parsed, Reply reply, StackSpec spec)
    {
        var locking = new Locking(spec, live.Opener(parsed, reply.Diagnostics), parsed.Surroundings);
        if (locking.Resolve(reply.Diagnostics) is not { } locked)
        {
            return reply.Fail();
        }

        var (path, file, changes) = locked;
        IReadOnlyList<string> written;

        // Two stacks of one project would share the record of an unfinished write.
        lock (check)
        {
            written = parsed.GetValue(check) ? [] : locked.Write(spec.Files.Root);
        }

        string summary = (changes.Count, file.Lookups.Count) switch
        {
            (0, 0) => "The stack has no look-ups.",
            (0, _) => $"{path} is up to date.",
            _ when parsed.GetValue(check) => $"{path} is out of date: run 'sgctl lock'.",
            _ => $"Wrote {path}. Commit it: 'sgctl diff' shows the traffic that it changes.",
        };
        return reply.Send(
            changes.Count > 0 && parsed.GetValue(check) ? Reply.No : Reply.Fine,
            new LockJson(changes.Select(one => new LockChangeJson(one.Name, one.Added, one.Removed)), written),
            text =>
            {
                changes.ForEach(change => text.WriteLine(Wording.Printable($"{change}")));
                text.WriteLine(Wording.Printable(summary));
            }
        );
    }
}
