using System.Text.Json;
using Infra.FlowLogs.Reading;
using Infra.FlowLogs.Usage;

namespace Infra.Cli.Output;

/// <summary>The part of <c>sgctl diff</c> that flow logs add.</summary>
internal sealed class CutOutput(CutConnections cuts)
{
    public const int MostRows = 30;

    public static readonly string[] Headers = ["Group", "Direction", "Traffic", "Peers", "Records", "Last seen"];

    private string Summary =>
        (cuts.Certain.Cuts.Count, cuts.Doubtful.Cuts.Count) switch
        {
            (0, 0) when cuts.Verdict == CutVerdict.None => "This cuts no connection in the logs.",
            (0, 0) => $"Cannot tell whether this cuts a connection: {Wording.List(cuts.BlindSpots, 3)}.",
            (0, _) => $"Cannot tell: this may cut {Count(cuts.Doubtful)} in the logs.",
            (_, 0) => $"This cuts {Count(cuts.Certain)} in the logs.",
            _ => $"This cuts {Count(cuts.Certain)} in the logs, and may cut {Count(cuts.Doubtful)} more.",
        };

    private IEnumerable<Part> Parts =>
        new[]
        {
            new Part("Cut", Rows(cuts.Certain)),
            new Part("May be cut: these may be replies, or their peer or interface is not known", Rows(cuts.Doubtful)),
        }.Where(part => part.Rows.Count > 0);

    public static IEnumerable<CutJson> ToJson(CutList list) =>
        list.Cuts.Select(cut => new CutJson(
            cut.Group,
            cut.Direction.Name(),
            cut.Protocol.ToString(),
            cut.Port,
            cut.Peer,
            cut.Records,
            PeriodOutput.Iso(cut.LastSeen)
        ));

    public CutsJson Json =>
        new(
            JsonNamingPolicy.CamelCase.ConvertName($"{cuts.Verdict}"),
            cuts.BlindSpots,
            ToJson(cuts.Certain),
            cuts.Certain.Unlisted,
            ToJson(cuts.Doubtful),
            cuts.Doubtful.Unlisted,
            cuts.Period.ToJson()
        );

    public void WriteText(TextWriter text)
    {
        text.WriteSection(Wording.Printable(Summary), cuts.Period.Sentences());
        var terminal = new Terminal(text);
        foreach (var part in Parts)
        {
            terminal.Heading(part.Title, part.More);
            terminal.Table(Headers, part.Rows.Take(MostRows));
        }
    }

    public void WriteMarkdown(TextWriter text)
    {
        text.WriteLine($"**{Markdown.Escape(Summary)}**\n");
        foreach (var part in Parts)
        {
            text.WriteLine($"{part.Title}. {part.More}".TrimEnd() + "\n");
            Markdown.Table(text, Headers, part.Rows.Take(MostRows));
        }

        text.WriteLine(Markdown.Escape(string.Join(' ', cuts.Period.Sentences())) + "\n");
    }

    private static string Count(CutList list) =>
        (list.Unlisted > 0 ? "more than " : "") + Wording.Count(list.Cuts.Count, "connection");

    // One row for each service, with the busiest peers first. The ports of replies share one.
    public static List<string?[]> Rows(CutList list) =>
        [
            .. list
                .Cuts.GroupBy(cut =>
                    $"{cut.Group} {cut.Direction} {cut.Protocol} "
                    + $"{Math.Min(cut.Port ?? -1, FlowRecord.FirstEphemeralPort)}"
                )
                .OrderByDescending(same => same.Sum(cut => cut.Records))
                .Select(same =>
                    new[]
                    {
                        same.First().Group,
                        same.First().Direction.Name(),
                        Traffic([.. same]),
                        Wording.List(same.Select(cut => cut.Peer).Distinct(), 3),
                        $"{same.Sum(cut => cut.Records)}",
                        PeriodOutput.Minute(same.Max(cut => cut.LastSeen)),
                    }
                ),
        ];

    private static string Traffic(List<Cut> same) =>
        same[0].Port is null
            ? $"{same[0].Protocol}"
            : $"{same[0].Protocol}/{Wording.List(same.Select(cut => cut.Port).Distinct(), 2)}";

    private sealed record Part(string Title, List<string?[]> Rows)
    {
        public string? More =>
            Rows.Count > MostRows ? $"The first {MostRows} of {Rows.Count} rows: --json has the rest." : null;
    }
}
