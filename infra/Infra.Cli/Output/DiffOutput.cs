using Infra.Core.Planning;
using Infra.Core.Planning.Traffic;
using Infra.Stacks.Review;

namespace Infra.Cli.Output;

/// <summary>The three forms of <c>sgctl diff</c> for one stack.</summary>
internal sealed class DiffOutput(string title, TrafficDiff traffic, ResourceDiff resources)
{
    private const int MostLinesOfRow = 5;

    /// <summary>What the edit weakens. Null where the comparison cannot know.</summary>
    public List<Weakening>? Exceptions { get; init; }

    public List<DiffTable> Tables =>
        [
            new("Opened", DiffTable.TrafficHeaders, Rows(traffic.Opened, withTerms: true)),
            new("Closed", DiffTable.TrafficHeaders, Rows(traffic.Closed, withTerms: false)),
            new(
                "Exceptions",
                ["Kind", "What is weakened"],
                [.. from one in Exceptions ?? [] select new DiffRow([one.Kind, one.Message], [one.Location], [])]
            ),
        ];

    public bool ChangesTraffic => !traffic.IsEmpty || resources.MayCutMore;

    /// <summary>Whether the stack may have rules in code that were not compared.</summary>
    public bool HasUnseenCode { get; init; }

    public bool IsUncertain => resources.IsUncertain;

    public bool IsBlocked => resources.IsBlocked;

    public List<Diagnostic> Warnings => resources.Warnings;

    public CutOutput? Cuts { get; init; }

    public bool HasEarlierStack { get; init; } = true;

    private string Summary =>
        (traffic.Opened.Count, traffic.Closed.Count) switch
        {
            _ when !HasEarlierStack => "The stack did not exist there, so all traffic is listed as opened.",
            (0, 0) when IsUncertain => "sgctl cannot tell whether traffic changes: see the warnings.",
            (0, 0) when resources.MayCutMore =>
                "The rules allow the same traffic, but deploying may cut traffic: see the warnings.",
            (0, 0) when HasUnseenCode => "The files allow the same traffic, and the program was not edited.",
            (0, 0) => "No change in traffic.",
            _ when IsUncertain => "Traffic changes, and the program may change more: see the warnings.",
            (0, _) => "Traffic is closed, and none is opened.",
            (_, 0) => "Traffic is opened, and none is closed.",
            _ => "Traffic is opened and closed.",
        }
        + $" Rules: {resources.Created} created, {resources.Deleted} deleted."
        + (Exceptions is [_, ..] ? $" It makes {Wording.Count(Exceptions.Count, "exception")}." : "")
        + (resources.IsBlocked ? " It cannot be deployed: see the warnings." : "");

    public JsonFields Json =>
        new(
            Cuts?.Json,
            new DiffJson(
                traffic.Opened.Select(ToJson),
                traffic.Closed.Select(ToJson),
                resources.Created,
                resources.Deleted
            ),
            Exceptions is null ? null : new ExceptionsJson(resources.IsBlocked, Exceptions.Select(ToJson))
        );

    private static JsonFields ToJson(Weakening one) =>
        new(new ExceptionJson(one.Kind, one.Message), new PlaceJson(one.Location));

    public static JsonFields ToJson(TrafficChange change) =>
        new(
            new SideJson(change.Group, change.Direction.Name()),
            new PeerJson(PeerJson.NameOf(change.FlowEnd.Kind), change.FlowEnd.Label),
            new TrafficJson(
                change.Services.ToString(),
                change.Services.Services().Select(service => new ServiceJson(service)),
                change.Rules.Select(rule => new JsonFields(RowJson.Of(rule), new TermsJson(rule.Spec)))
            )
        );

    public void WriteText(TextWriter text)
    {
        Cuts?.WriteText(text);
        Tables.ForEach(table => table.WriteText(text));
        text.WriteLine(Wording.Printable($"{title}. {Summary}"));
    }

    public void WriteMarkdown(TextWriter text)
    {
        text.WriteLine($"### Security groups: {Markdown.Escape(title)}\n");
        Cuts?.WriteMarkdown(text);
        text.WriteLine($"{Summary}\n");
        Tables.ForEach(table => table.WriteMarkdown(text));
        Markdown.Notes(text, resources.Warnings);
    }

    // A row of the files gives a line for each port and peer, unless it has a variable, or many of them.
    private static List<DiffRow> Rows(List<TrafficChange> changes, bool withTerms)
    {
        static bool IsShort(IEnumerable<TrafficChange> row) =>
            row.All(change => change.Rules[0].Rule.Peer.Via is null)
            && row.DistinctBy(change => change.Rules[0].Resource).Count() <= MostLinesOfRow;
        var rows = changes.ToLookup(change => (change.Group, change.Direction, change.Rules[0].Location));
        var longRows = rows.Where(row => !IsShort(row)).Select(row => row.Key).ToHashSet();
        string LineOf(TrafficChange change)
        {
            var first = change.Rules[0];
            return longRows.Contains((change.Group, change.Direction, first.Location))
                ? $"{first.Location} {first.Rule.Peer.Via}"
                : $"{change.Services} {first.Resource} {change.Rules.Count}";
        }

        return
        [
            .. from change in changes
            group change by (change.Group, change.Direction, LineOf(change)) into line
            from same in WithSamePeers(line)
            select new DiffRow(
                [
                    line.Key.Group,
                    line.Key.Direction.Name(),
                    Wording.List(same.Select(change => $"{change.Services}").Distinct()),
                    $"{line.Key.Direction.Preposition()} {Peers(same)}",
                ],
                [.. same.SelectMany(change => change.Rules).Select(rule => rule.Location)],
                withTerms ? [.. same.SelectMany(change => change.Rules).SelectMany(Terms)] : []
            ),
        ];
    }

    // A line says that each of its ports changes for each of its peers.
    private static IEnumerable<List<TrafficChange>> WithSamePeers(IEnumerable<TrafficChange> changes) =>
        changes
            .GroupBy(change => $"{change.Services}")
            .GroupBy(same => string.Join(' ', same.Select(change => change.FlowEnd.Name)))
            .Select(alike => alike.SelectMany(same => same).ToList());

    // The widest ranges come first, since only the first few are shown.
    private static string Peers(List<TrafficChange> changes)
    {
        var peers = changes
            .GroupBy(change => change.Rules[0].Rule.Peer, change => change.FlowEnd)
            .OrderBy(parts => parts.Min(part => part.Range?.Length ?? 0))
            .Select(parts => Peers([.. parts.DistinctBy(part => part.Name)], parts.Key));
        string? variable = changes[0].Rules[0].Rule.Peer.Via;
        return $"{(variable is null ? "" : $"${{{variable}}}: ")}{Wording.List(peers)}";
    }

    private static IEnumerable<string> Terms(PlannedRule rule) =>
        rule
            .Spec.Waivers.Select(waiver => $"waives {waiver.Key.Name()}: {waiver.Value}")
            .Concat(rule.Spec.Expires is { } day ? [$"expires {Wording.Day(day)}"] : []);

    private static string Peers(List<FlowEnd> parties, Peer whole) =>
        parties.Count > 2
        && whole.Addresses is { } range
        && range.Without(parties.ConvertAll(party => party.Range!.Value)).ToList() is { Count: > 0 } rest
        && rest.Count < parties.Count - 1
            ? $"{range} except {string.Join(", ", rest)}"
            : string.Join(", ", parties.Select(party => party.Label));
}
