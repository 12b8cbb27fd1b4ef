using System.Diagnostics;
using Infra.Cli.Inputs;
using Infra.Core.Planning;

namespace Infra.Cli.Output;

/// <summary>The replies of one command for many stacks, as one. A stack that fails hides no other.</summary>
/// <param name="session">The run.</param>
/// <param name="whole">Takes the result.</param>
/// <param name="folder">The folder that paths in diagnostics start from.</param>
/// <param name="listsOnFailure">The fields that a stack keeps when it fails.</param>
internal sealed class StackReplies(Session session, Reply whole, string folder, string[] listsOnFailure)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly OrderedDictionary<RepositoryStack, Reply> replies = [];

    public IEnumerable<KeyValuePair<RepositoryStack, Reply>> All => replies;

    /// <summary>Takes what is of no one stack.</summary>
    public Reply Whole => whole;

    /// <summary>Those of all stacks, once they are gathered.</summary>
    public List<Diagnostic> Diagnostics => whole.Diagnostics.Sorted();

    public int Worst => replies.Values.Select(reply => reply.Kept.ExitCode).DefaultIfEmpty().Max();

    public Reply For(RepositoryStack stack)
    {
        replies.TryAdd(stack, new Reply(session, whole.IsJson, listsOnFailure) { IsKept = true });
        return replies[stack];
    }

    public void Drop(RepositoryStack stack) => replies.Remove(stack);

    /// <summary>Runs a command for each stack, several at a time.</summary>
    public void Run(List<RepositoryStack> stacks, Func<RepositoryStack, Reply, int> command)
    {
        var work = stacks.ConvertAll(stack => (Stack: stack, Reply: For(stack)));
        var clock = Stopwatch.StartNew();
        int done = 0;
        Parallel.ForEach(work, new() { MaxDegreeOfParallelism = Math.Min(Environment.ProcessorCount, 8) }, one =>
        {
            one.Reply.Guard(() => command(one.Stack, one.Reply));
            lock (work)
            {
                if (++done < work.Count && clock.Elapsed > Patience)
                {
                    session.Error.WriteLine($"{done} of {work.Count} stacks are done.");
                    clock.Restart();
                }
            }
        });
    }

    /// <summary>Prints what each stack has to say, under its name where that is more than a line.</summary>
    public void WriteEach(TextWriter text)
    {
        foreach (var (stack, reply) in replies)
        {
            using var own = new StringWriter { NewLine = "\n" };
            reply.Kept.Text(own);
            string said = own.ToString().TrimEnd('\n');
            string name = Wording.Printable(stack.Name);
            text.WriteLine(
                said == "" ? $"{name}: has errors."
                : said.Contains('\n') ? $"\n== {name}\n{said}\n"
                : said.StartsWith(name, StringComparison.Ordinal) ? said
                : $"{name}: {said}"
            );
        }

        if (replies.Count == 0)
        {
            text.WriteLine("No stack has changed.");
        }
    }

    /// <summary>Hands on the diagnostics so far. One that several stacks have stands once, with their names.</summary>
    public void Gather()
    {
        whole.Diagnostics.AddRange(Merged(reply => reply.Diagnostics.Sorted()));
        whole.Known = replies.Values.Any(reply => reply.Known is not null) ? Merged(reply => reply.Known ?? []) : null;
    }

    public int Send(int exitCode, object? moreJson, Action<TextWriter> asText)
    {
        Gather();
        var stacks = replies.Select(one => new JsonFields(
            new ProjectJson(one.Key.Project, one.Key.Stack, FolderOf(one.Key), one.Value.Kept.ExitCode),
            one.Value.Kept.Json,
            one.Value.KnownJson,
            DiagnosticsJson.Of(one.Value.Diagnostics.Sorted())
        ));
        return whole.Send(exitCode, new JsonFields(moreJson, new StacksJson(stacks)), asText);
    }

    public int Send() => Send(Worst, null, WriteEach);

    private List<Diagnostic> Merged(Func<Reply, List<Diagnostic>> problems) =>
        [
            .. from one in replies
            from found in problems(one.Value)
            let place = found.Location is null ? null : one.Key.Files.SeenFrom(folder, found.Location)
            group one.Key.Name by found with { Location = place } into names
            select names.Key with { Message = $"{names.Key.Message} (in {Wording.List(names)})" },
        ];

    private string FolderOf(RepositoryStack stack) => Path.GetRelativePath(folder, stack.Files.Root).Replace('\\', '/');
}
