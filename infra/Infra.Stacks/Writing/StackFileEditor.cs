using System.Text.RegularExpressions;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Stacks.Writing;

/// <summary>
/// Makes one edit to the settings of a stack file. Every other byte stays, comments and encoding included. The edit is
/// textual, so it is staged only if reading it back shows that no other setting has changed.
/// </summary>
internal sealed partial class StackFileEditor
{
    private readonly FileChanges files;
    private readonly string path;
    private readonly TextFile file;
    private readonly Setting before;

    // Each with its own line end.
    private readonly List<string> lines;
    private readonly string end;

    public StackFileEditor(FileChanges files, string path)
    {
        (this.files, this.path) = (files, path);
        file = TextFile.Decode(files.Read(path, Limits.YamlBytes), path, new());
        before = YamlFile.Parse(file.Normalised, path);
        lines = [.. Line().Matches(file.Text).Select(line => line.Value)];
        end = Regex.Match(file.Text, "\r\n?|\n") is { Success: true } first ? first.Value : "\n";
    }

    public List<Entry> Settings => before["config"]?.Entries ?? [];

    private Entry? Config => before.Map().Find(entry => entry.Key == "config");

    public void Add(string key, string value, string? innerKey = null)
    {
        bool isPlain = value.All(c => char.IsAsciiLetterOrDigit(c) || c is '/' or '.' or '-' or '_');
        string scalar = isPlain ? value : $"'{value.Replace("'", "''", StringComparison.Ordinal)}'";
        string line = innerKey is null ? $"{key}: {scalar}" : $"{key}: {{ {innerKey}: {scalar} }}";
        bool IsRight(Setting? added) => (innerKey is null ? added : added?[innerKey])?.Scalar == value;
        if (!TryStage(InBrackets(line) ?? WithNew([line]), key, IsRight))
        {
            throw Uneditable();
        }
    }

    /// <summary>Removes a setting and the comments above it. Gives false where that would change another.</summary>
    public bool TryRemove(string key)
    {
        if (Settings.Find(entry => entry.Key == key) is not { } setting)
        {
            return false;
        }

        var (first, next) = Extent(setting.Location);
        int indent = Indent(lines[first]);
        while (first > 0 && lines[first - 1].TrimStart().StartsWith('#') && Indent(lines[first - 1]) == indent)
        {
            first--;
        }

        return TryStage(Splice(lines, first, next, []), key, left => left is null);
    }

    /// <summary>Puts an item at the end of a list.</summary>
    /// <param name="setting">The list, or null where the file has none yet.</param>
    /// <param name="key">Its key.</param>
    /// <param name="items">The YAML lines of all items, with the new one last. They serve where the list is not one
    /// item a line, and is written anew.</param>
    /// <param name="isReplaced">Picks the items that go.</param>
    public void Append(Entry? setting, string key, List<List<string>> items, Predicate<Setting> isReplaced)
    {
        var all = items.SelectMany(item => item).Select(line => $"  {line}");
        var edited = setting is null ? WithNew([$"{key}:", .. all]) : WithItem(setting, items[^1], isReplaced);
        if (edited is null)
        {
            var (first, next) = Extent(setting!.Location);
            string comment = Regex.Match(lines[first], " #[^\r\n]*").Value;
            edited = Splice(lines, first, next, Indented(Indent(lines[first]), [$"{setting.Key}:{comment}", .. all]));
        }

        if (!TryStage(edited, setting?.Key ?? key, list => list?.Items is not null))
        {
            throw Uneditable();
        }
    }

    /// <summary>The text of a setting, without the indentation of its key.</summary>
    public List<string> TextOf(Entry setting)
    {
        var (first, next) = Extent(setting.Location);
        return [.. lines[first..next].Select(line => line[Math.Min(Indent(lines[first]), Indent(line))..].TrimEnd())];
    }

    private static int Indent(string line) => line.Length - line.TrimStart(' ').Length;

    private IEnumerable<string> Indented(int indent, IEnumerable<string> texts) =>
        texts.Select(text => new string(' ', indent) + text + end);

    private List<string> Splice(List<string> old, int first, int next, IEnumerable<string> added)
    {
        List<string> head = old[..first];
        if (head is [.., [.., not ('\n' or '\r')]])
        {
            head[^1] += end;
        }

        return [.. head, .. added, .. old[next..]];
    }

    /// <summary>The index of a key's or an item's line, and of the first line after its value.</summary>
    private (int First, int Next) Extent(Location place, bool isItem = false)
    {
        int first = Math.Min(place.Line!.Value, lines.Count) - 1,
            indent = Indent(lines[first]);
        static bool IsFiller(string line) => line.Trim() is "" or ['#', ..];
        bool Belongs(string line) =>
            IsFiller(line) || Indent(line) > indent || (!isItem && line.AsSpan(Indent(line)) is ['-', ' ', ..]);
        return (first, first + 2 + lines.Skip(first + 1).TakeWhile(Belongs).ToList().FindLastIndex(l => !IsFiller(l)));
    }

    private List<string> WithNew(List<string> setting)
    {
        if (Config?.Location.Line is not int number)
        {
            return Splice(lines, lines.Count, lines.Count, [$"config:{end}", .. Indented(2, setting)]);
        }

        int indent = Settings is [{ Location.Line: int first }, ..] ? Indent(lines[first - 1]) : 2;
        var opened = Splice(lines, number - 1, number, [EmptyBrackets().Replace(lines[number - 1], "")]);
        return Splice(opened, number, number, Indented(indent, setting));
    }

    /// <summary>Null unless the settings stand in brackets that open on the line of <c>config</c>.</summary>
    private List<string>? InBrackets(string setting)
    {
        int number = Config?.Location.Line ?? 0;
        int at = number == 0 ? -1 : lines[number - 1].Split('#')[0].IndexOf('{');
        if (at < 0)
        {
            return null;
        }

        string line = lines[number - 1].Insert(at + 1, $" {setting}{(Settings is [] ? " " : ",")}");
        return Splice(lines, number - 1, number, [line]);
    }

    /// <summary>Null unless each item of the list starts a line.</summary>
    private List<string>? WithItem(Entry list, List<string> item, Predicate<Setting> isReplaced)
    {
        var (first, next) = Extent(list.Location);
        if (
            list.Value.Items is not [{ Location.Line: int line }, ..] old
            || line == first + 1
            || !lines[line - 1].TrimStart().StartsWith('-')
        )
        {
            return null;
        }

        var edited = Splice(lines, next, next, Indented(Indent(lines[line - 1]), item));
        foreach (var (from, to) in old.FindAll(isReplaced).Select(gone => Extent(gone.Location, true)).Reverse())
        {
            edited.RemoveRange(from, to - from);
        }

        return edited;
    }

    // Null where an edit has broken the YAML, so that the edit must not be kept.
    private Setting? TryParse(string text) => Failure.AsDefault(() => YamlFile.Parse(text, path));

    private bool TryStage(List<string> edited, string key, Predicate<Setting?> isRight)
    {
        var text = file with { Text = string.Concat(edited) };
        var after = TryParse(text.Normalised);
        if (after is null || !isRight(after["config"]?[key]) || Outline(after, key) != Outline(before, key))
        {
            return false;
        }

        files.Write(path, text.Encode());
        return true;
    }

    private InputException Uneditable() => new(
        Codes.Setting,
        "sgctl cannot add a setting to this file without rewriting it: put 'config:' on a line of its own, with one "
            + "setting on each line below",
        new Location(path)
    );

    private static string Outline(Setting value, string without) =>
        value.Scalar
        ?? value.Ciphertext
        ?? string.Concat(
            value.Items?.Select(item => $"[{Outline(item, without)}]")
                ?? value
                    .Entries?.Where(entry => entry.Key != without)
                    .Select(entry =>
                        Outline(entry.Value, without) is var inner && inner == "" && entry.Key == "config"
                            ? ""
                            : $"{{{entry.Key}:{inner}}}"
                    )
                ?? []
        );

    [GeneratedRegex(@"[^\r\n]*(\r\n?|\n)|[^\r\n]+")]
    private static partial Regex Line();

    [GeneratedRegex(@"(?<=:) *(\{ *\}|null|~)")]
    private static partial Regex EmptyBrackets();
}
