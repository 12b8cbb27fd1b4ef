namespace Infra.Cli.Output;

/// <summary>One change.</summary>
/// <param name="Cells">What it is.</param>
/// <param name="Places">The rows that make it.</param>
/// <param name="Terms">Their waivers and dates.</param>
internal sealed record DiffRow(string[] Cells, List<Location?> Places, List<string> Terms)
{
    /// <summary>The stacks that have it, in a diff of many.</summary>
    public List<string> Stacks { get; init; } = [];
}

/// <summary>The changes of one kind. Without any, it prints nothing.</summary>
internal sealed record DiffTable(string Title, string[] Headers, List<DiffRow> Rows)
{
    public static readonly string[] TrafficHeaders = ["Group", "Direction", "Traffic", "Peer"];

    // GitHub refuses a comment of more than 65,536 characters.
    private const int MostMarkdownRows = 100,
        MostMarkdownStacks = 8;

    private string[] AllHeaders => [.. Headers, "Rows", .. Rows[0].Stacks.Take(1).Select(_ => "Stacks")];

    public void WriteText(TextWriter text)
    {
        if (Rows.Count > 0)
        {
            var terminal = new Terminal(text);
            terminal.Heading(Title, Title == "Closed" ? "(rows as they were before the change)" : null);
            terminal.Table(AllHeaders, Rows.Select(row => Cells(row, int.MaxValue)));
        }
    }

    public void WriteMarkdown(TextWriter text)
    {
        if (Rows.Count == 0)
        {
            return;
        }

        // A few changes may name all of their stacks.
        int stacks = Math.Max(MostMarkdownStacks, MostMarkdownStacks * MostMarkdownRows / 2 / Rows.Count);
        text.WriteLine($"**{Title}**\n");
        Markdown.Table(text, AllHeaders, Rows.Take(MostMarkdownRows).Select(row => Cells(row, stacks)));
        if (Rows.Count > MostMarkdownRows)
        {
            text.WriteLine($"**{Rows.Count - MostMarkdownRows} more are not shown:** run `sgctl diff` for all.\n");
        }
    }

    private static string[] Cells(DiffRow row, int mostStacks)
    {
        string terms = row.Terms.Count == 0 ? "" : $" ({string.Join("; ", row.Terms.Distinct())})";
        return
        [
            .. row.Cells,
            Wording.List(row.Places.Distinct()) + terms,
            .. row.Stacks.Take(1).Select(_ => Wording.List(row.Stacks, Math.Min(mostStacks, row.Stacks.Count))),
        ];
    }
}
