using Infra.Core.Spec;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using Scalar = YamlDotNet.Core.Events.Scalar;

namespace Infra.Core.Reading.Files;

/// <summary>Builds settings from YamlDotNet's events, with lines, merged anchors and limits.</summary>
internal sealed class YamlFile
{
    private readonly Dictionary<string, Anchored> anchors = [];
    private readonly Parser parser;
    private readonly string path;
    private long size;
    private int deepest;
    private int flowLevel;
    private bool isForPulumi;

    private YamlFile(string text, string path) => (parser, this.path) = (new Parser(new StringReader(text)), path);

    public static Setting Read(ProjectFiles files, string path, DiagnosticBag diagnostics) =>
        Parse(TextFile.Decode(files.Read(path, Limits.YamlBytes), path, diagnostics).Normalised, path);

    /// <param name="text">The YAML.</param>
    /// <param name="path">The name for messages.</param>
    /// <param name="isForPulumi">Whether Pulumi reads it too, so that what its parser refuses is an error.</param>
    public static Setting Parse(string text, string path, bool isForPulumi = true)
    {
        var file = new YamlFile(text, path) { isForPulumi = isForPulumi };
        try
        {
            return file.Document();
        }
        catch (Exception problem) when (problem is YamlException or InvalidOperationException or ArgumentException)
        {
            var mark = (problem as YamlException)?.Start ?? file.parser.Current?.End ?? Mark.Empty;
            int tab =
                Array.FindIndex(text.Split('\n'), line =>
                    line.TrimStart(' ').StartsWith('\t') && line.Trim() is not ("" or ['#', ..])
                ) + 1;
            if (tab > 0 && tab >= mark.Line - 1)
            {
                throw new InputException(
                    Codes.Syntax,
                    "this line is indented with a tab, which YAML refuses: use spaces",
                    new Location(path, tab)
                );
            }

            string reason = problem is YamlException ? $" ({problem.Message.TrimEnd('.')})" : "";
            throw new InputException(
                Codes.Syntax,
                $"this is not valid YAML{reason}: check the indentation, and put quotes around values such as "
                    + "\"${name}\" and \"::/0\"",
                new Location(path, (int)mark.Line)
            );
        }
    }

    private Setting Document()
    {
        parser.Consume<StreamStart>();
        var root = new Setting(new Location(path, 1));
        while (parser.TryConsume<DocumentStart>(out var start))
        {
            var next = Node(0);
            parser.Consume<DocumentEnd>();
            if (!root.IsNull && !next.IsNull)
            {
                const string Text = "only the first YAML document would be read: keep one document in each file";
                throw OtherFormats.Refusal(root) ?? new InputException(Codes.Syntax, Text, Place(start));
            }

            root = root.IsNull ? next : root;
        }

        return root;
    }

    private Setting Node(int depth)
    {
        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            var (value, count, height) = anchors.TryGetValue(alias.Value.Value, out var anchored)
                ? anchored
                : throw new InputException(
                    Codes.Syntax,
                    $"there is no anchor &{alias.Value} above this line: define it first",
                    Place(alias)
                );
            Count(count, depth + height, alias);
            return value;
        }

        var start = parser.Consume<NodeEvent>();
        (long sizeBefore, int deepestBefore) = (size, deepest);
        deepest = 0;
        Count(1, depth, start);
        bool isFlow = start is SequenceStart { Style: SequenceStyle.Flow } or MappingStart { Style: MappingStyle.Flow };
        flowLevel += isFlow ? 1 : 0;
        var node = start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" or "Null" or "NULL" } => new(Place(start)),
            Scalar scalar => Text(scalar),
            SequenceStart => Sequence(Place(start), depth),
            _ => Mapping(Place(start), depth),
        };
        flowLevel -= isFlow ? 1 : 0;
        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor.Value] = new Anchored(node, size - sizeBefore, deepest - depth);
        }

        deepest = Math.Max(deepest, deepestBefore);
        return node;
    }

    private Setting Text(Scalar scalar)
    {
        bool isPlain = scalar.Style == ScalarStyle.Plain;

        // Inside brackets, Pulumi's parser takes these for the marks of a key and a value.
        if (isForPulumi && isPlain && flowLevel > 0 && (scalar.Value[0] == ':' || scalar.Value.Contains('?')))
        {
            throw new InputException(
                Codes.Syntax,
                $"Pulumi cannot read {Wording.Quote(scalar.Value)} inside brackets or braces: put it in double quotes",
                Place(scalar)
            );
        }

        return new Setting(Place(scalar)) { Scalar = scalar.Value, IsBare = isPlain && scalar.Tag.IsEmpty };
    }

    private Setting Sequence(Location place, int depth)
    {
        var items = new List<Setting>();
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(Node(depth + 1));
        }

        return new Setting(place) { Items = items };
    }

    private Setting Mapping(Location place, int depth)
    {
        List<Entry> entries = [],
            merged = [];
        var seen = new Dictionary<string, Location>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var key = Node(depth + 1);
            var value = Node(depth + 1);
            if (key.Text() == "<<")
            {
                merged.AddRange((value.Items ?? [value]).SelectMany(map => map.Map()));
                continue;
            }

            entries.Add(
                seen.TryAdd(key.Text(), key.Location)
                    ? new Entry(key.Text(), key.Location, value) { IsBare = key.IsBare }
                    : throw new InputException(
                        Codes.Syntax,
                        $"the key {Wording.Quote(key.Text())} is also on line {seen[key.Text()].Line}: merge the two, "
                            + "or rename one",
                        key.Location
                    )
            );
        }

        entries.AddRange(
            merged
                .Where(entry => seen.TryAdd(entry.Key, entry.Location))
                .Select(entry => entry with { IsMerged = true })
        );
        return entries is [{ Key: "secure", Value.Scalar: { } ciphertext }]
            ? new Setting(place) { Ciphertext = ciphertext }
            : new Setting(place) { Entries = entries };
    }

    private void Count(long values, int depth, ParsingEvent at)
    {
        deepest = Math.Max(deepest, depth);
        ValueLimits.Check(depth - 1, size += values, Place(at));
    }

    private Location Place(ParsingEvent at) => new(path, (int)at.Start.Line);

    /// <summary>An anchor's value, with how many values and levels each use of it adds.</summary>
    private sealed record Anchored(Setting Value, long Size, int Height);
}
