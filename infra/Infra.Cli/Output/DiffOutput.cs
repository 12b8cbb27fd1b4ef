using Infra.Core.Planning.Traffic;
using Infra.Operations.Review;

namespace Infra.Cli.Output;

/// <summary>The three forms of <c>sgctl diff</c>.</summary>
internal sealed class DiffOutput(string title, TrafficDiff traffic, ResourceDiff resources)
{
    // GitHub refuses a comment of more than 65,536 characters.
    private const int MostMarkdownRows = 100;

    private static readonly string[] Headers = ["Group", "Direction", "Traffic", "Peer", "Rows"];

    private IEnumerable<(string Name, List<string[]> Rows)> Parts =>
        new[] { ("Opened", Rows(traffic.Opened)), ("Closed", Rows(traffic.Closed)) }.Where(part =>
            part.Item2.Count > 0
        );

    public CutOutput? Cuts { get; init; }

    public bool HasEarlierStack { get; init; } = true;

    private string Summary =>
        (traffic.Opened.Count, traffic.Closed.Count) switch
        {
            _ when !HasEarlierStack => "Found no stack there, so all traffic is listed as opened.",
            (0, 0) when resources.MayCutMore =>
                "The rules allow the same, but deploying may cut traffic: see the warnings.",
            (0, 0) => "No change in traffic.",
            (0, _) => "Traffic is closed, and none is opened.",
            (_, 0) => "Traffic is opened, and none is closed.",
            _ => "Traffic is opened and closed.",
        } + $" Rules: {resources.Created} created, {resources.Deleted} deleted.";

    public JsonFields Json =>
        new(
            Cuts?.Json,
            new DiffJson(
                traffic.Opened.Select(ToJson),
                traffic.Closed.Select(ToJson),
                resources.Created,
                resources.Deleted
            )
        );

    private static JsonFields ToJson(TrafficChange change) =>
        new(
            new SideJson(change.Group, change.Direction.Name()),
            new PeerJson(PeerJson.NameOf(change.FlowEnd.Kind), change.FlowEnd.Name),
            new TrafficJson(
                change.Services.ToString(),
                change.Services.Services().Select(service => new ServiceJson(service)),
                change.Rules.Select(RowJson.Of)
            )
        );

    public void WriteText(TextWriter text)
    {
        Cuts?.WriteText(text);
        var terminal = new Terminal(text);
        foreach (var (name, rows) in Parts)
        {
            terminal.Heading(name, name == "Closed" ? "(the rows are those of the other side)" : null);
            terminal.Table(Headers, rows);
        }

        text.WriteLine(Wording.Printable($"{title}. {Summary}"));
    }

    public void WriteMarkdown(TextWriter text)
    {
        text.WriteLine($"### Security groups: {Markdown.Escape(title)}\n");
        Cuts?.WriteMarkdown(text);
        text.WriteLine($"{Summary}\n");
        foreach (var (name, rows) in Parts)
        {
            text.WriteLine($"**{name}**\n");
            Markdown.Table(text, Headers, rows.Take(MostMarkdownRows));
            if (rows.Count > MostMarkdownRows)
            {
                text.WriteLine($"**{rows.Count - MostMarkdownRows} more are not shown:** run `sgctl diff` for all.\n");
            }
        }

        foreach (var warning in resources.Warnings)
        {
            text.WriteLine($"> **Warning {warning.Code}:** {Markdown.Escape(warning.Message)}\n");
        }
    }

    // One row for the ranges that are left of one rule.
    private static List<string[]> Rows(List<TrafficChange> changes) =>
        [
            .. changes
                .GroupBy(c =>
                    (c.Group, c.Direction, Traffic: c.Services.ToString(), c.Rules[0].Resource, c.Rules.Count)
                )
                .Select(same =>
                    new[]
                    {
                        same.Key.Group,
                        same.Key.Direction.Name(),
                        same.Key.Traffic,
                        $"{same.Key.Direction.Preposition()} "
                            + $"{Peers([.. same.Select(c => c.FlowEnd)], same.First().Rules[0].Rule.Peer)}",
                        Phrases.Rows(same.SelectMany(change => change.Rules)),
                    }
                ),
        ];

    private static string Peers(List<FlowEnd> parties, Peer whole) =>
        parties.Count > 2
        && whole.Addresses is { } range
        && Without(range, parties.ConvertAll(party => party.Range!.Value)).ToList() is { Count: > 0 } rest
        && rest.Count < parties.Count - 1
            ? $"{range} except {string.Join(", ", rest)}"
            : string.Join(", ", parties.Select(party => party.Name));

    private static IEnumerable<Cidr> Without(Cidr range, List<Cidr> parts) =>
        parts.Count == 0 ? [range]
        : parts.Contains(range) ? []
        : new[] { range.LowerHalf, range.UpperHalf }.SelectMany(half => Without(half, parts.FindAll(half.Contains)));
}
