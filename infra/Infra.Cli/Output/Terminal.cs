using System.Text;
using Spectre.Console;

namespace Infra.Cli.Output;

/// <summary>Standard output, and whether someone looks at it in a terminal.</summary>
internal sealed class OutputWriter : StreamWriter
{
    public OutputWriter(Stream stream, bool isScreen)
        : base(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) => (IsScreen, NewLine) = (isScreen, "\n");

    public bool IsScreen { get; }
}

/// <summary>Prints headings and tables. All text is plain: none of it is read as markup or as a control code.</summary>
internal sealed class Terminal
{
    private readonly IAnsiConsole console;

    public Terminal(TextWriter writer)
    {
        bool isPiped = writer is not OutputWriter { IsScreen: true };
        console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(writer),
                Ansi = isPiped ? AnsiSupport.No : AnsiSupport.Detect,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        // In a pipe or a log, a rule stays on one line. So it does in a CI job's terminal, which may have no size.
        console.Profile.Width = isPiped || Console.WindowWidth == 0 ? 1000 : Math.Max(Console.WindowWidth, 60);
        console.Profile.Capabilities.Unicode = isPiped || Console.OutputEncoding.CodePage == 65001;
    }

    public void Heading(string title, string? detail = null) =>
        console.Write(
            new Paragraph()
                .Append(Wording.Printable(title), new Style(decoration: Decoration.Bold))
                .Append(Wording.Printable(detail is null ? "" : $"  {detail}") + "\n")
        );

    public void Table(string[] headers, IEnumerable<string?[]> rows)
    {
        var table = new Table { Border = TableBorder.Rounded };
        table.AddColumns(headers);
        foreach (string?[] row in rows)
        {
            table.AddRow(row.Select(cell => new Text(Wording.Printable(cell ?? ""))));
        }

        console.Write(table);
        console.WriteLine();
    }
}
