using Infra.Core.Planning;

namespace Infra.Cli.Output;

/// <summary>The diffs of many stacks. A change that several have stands once, with their names.</summary>
/// <param name="folder">The folder that paths start from.</param>
/// <param name="diffs">The stacks that could be compared.</param>
internal sealed class ManyDiffsOutput(string folder, List<(RepositoryStack Stack, DiffOutput Diff)> diffs)
{
    private const int MostNotes = 50,
        MostNames = 50;

    public string Against { get; init; } = "what is deployed";

    public List<string> Added { get; init; } = [];

    public List<string> Deleted { get; init; } = [];

    /// <summary>The stacks that could not be compared.</summary>
    public List<string> Failed { get; init; } = [];

    private List<DiffTable> Tables =>
        field ??= [
            .. from one in diffs
            from table in one.Diff.Tables
            group (one.Stack, Table: table) by table.Title into same
            select same.First().Table with
            {
                Rows = Merged(same.SelectMany(one => one.Table.Rows.Select(row => Named(row, one.Stack)))),
            },
        ];

    private string Summary
    {
        get
        {
            static string Sentence(string start, List<string> names) =>
                names.Count == 0 ? "" : $" {start}: {Wording.List(names, MostNames)}.";
            List<string> Where(Func<DiffOutput, bool> test) =>
                [.. diffs.Where(one => test(one.Diff)).Select(one => one.Stack.Name)];
            int compared = diffs.Count - Deleted.Count,
                changing = Where(diff => diff.ChangesTraffic).Except(Deleted).Count();
            string first = (compared, Failed.Count + Deleted.Count) switch
            {
                (0, 0) => "No stack has changed.",
                (0, _) => "No stack could be compared.",
                _ => $"Traffic changes in {changing} of {Wording.Count(compared, "stack")}.",
            };
            return first
                + Sentence("Cannot tell all that changes", Where(diff => diff.IsUncertain))
                + Sentence("Rules in code were not seen", Where(diff => diff.HasUnseenCode && !diff.IsUncertain))
                + Sentence("Added", Added)
                + Sentence("Deleted, which closes nothing in EC2", Deleted)
                + Sentence("With exceptions", Where(diff => diff.Exceptions is [_, ..]))
                + Sentence("Cannot be deployed", Where(diff => diff.IsBlocked))
                + Sentence("Not compared, for errors", Failed);
        }
    }

    public void WriteText(TextWriter text)
    {
        Tables.ForEach(table => table.WriteText(text));
        text.WriteLine(Wording.Printable($"Against {Against}. {Summary}"));
    }

    public void WriteMarkdown(TextWriter text, List<Diagnostic> diagnostics)
    {
        text.WriteLine($"### Security groups against {Markdown.Escape(Against)}\n\n{Markdown.Escape(Summary)}\n");

        // A stack's own warnings are the check's matter. Those of the change, and errors, come before the tables.
        var ofChange = diffs.SelectMany(one => one.Diff.Warnings).Select(warning => warning.Code).ToHashSet();
        var notes = diagnostics.FindAll(note => note.Severity == Severity.Error || ofChange.Contains(note.Code));
        Markdown.Notes(text, notes.OrderByDescending(note => note.Severity).Take(MostNotes));
        if (notes.Count > MostNotes)
        {
            text.WriteLine($"**{notes.Count - MostNotes} more are not shown:** run `sgctl diff` for all.\n");
        }

        Tables.ForEach(table => table.WriteMarkdown(text));
    }

    private static List<DiffRow> Merged(IEnumerable<DiffRow> rows) =>
        [
            .. rows.GroupBy(row => string.Join('\n', row.Cells.Concat(row.Terms.Distinct())))
                .Select(same =>
                    same.First() with
                    {
                        Places = [.. same.SelectMany(row => row.Places)],
                        Stacks = [.. same.SelectMany(row => row.Stacks).Distinct()],
                    }
                ),
        ];

    // PROJECT:KEY reads the same in each stack.
    private DiffRow Named(DiffRow row, RepositoryStack stack) =>
        row with
        {
            Cells = [.. row.Cells.Select(cell => cell.Replace($"/{stack.Stack}:", ":", StringComparison.Ordinal))],
            Places = row.Places.ConvertAll(place => place is null ? null : stack.Files.SeenFrom(folder, place)),
            Stacks = [stack.Name],
        };
}
