using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Operations.Writing;

/// <summary>
/// Adds and removes single settings of a stack file. Every other byte stays, comments and encoding included.
/// </summary>
internal static class StackFileEditor
{
    public static void Add(FileChanges files, string path, string key, string value, string? innerKey = null)
    {
        var file = TextFile.Decode(files.Read(path, Limits.YamlBytes), path, new DiagnosticBag());
        var before = YamlFile.Parse(file.Normalised, path);
        string end =
            file.Text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n"
            : file.Text.Contains('\r') ? "\r"
            : "\n";
        bool isPlain = value.All(c => char.IsAsciiLetterOrDigit(c) || c is '/' or '.' or '-' or '_');
        string scalar = isPlain ? value : Quote(value);
        string line = innerKey is null ? $"{key}: {scalar}" : $"{key}: {{ {innerKey}: {scalar} }}";
        foreach (string text in Attempts(file.Text, before, line, end))
        {
            // The edit is textual, so only reading it back shows that it means what it should.
            var edited = file with { Text = text };
            var after = new DiagnosticBag().Try(null, () => YamlFile.Parse(edited.Normalised, path));
            var added = innerKey is null ? after?["config"]?[key] : after?["config"]?[key]?[innerKey];
            if (added?.Scalar == value && Outline(after!, key) == Outline(before, key))
            {
                files.Write(path, edited.Encode());
                return;
            }
        }

        throw Uneditable(path);
    }

    /// <summary>
    /// Removes a setting's lines and the comments above it. Gives false where that would change another.
    /// </summary>
    public static bool TryRemove(FileChanges files, string path, string key)
    {
        var file = TextFile.Decode(files.Read(path, Limits.YamlBytes), path, new DiagnosticBag());
        var before = YamlFile.Parse(file.Normalised, path);
        var lines = file.Text.Split('\n').ToList();
        if (
            before["config"]?.Entries?.Find(entry => entry.Key == key)?.Location.Line is not int number
            || number > lines.Count
        )
        {
            return false;
        }

        int indent = Indent(lines[number - 1]);
        int above = lines
            .Take(number - 1)
            .Reverse()
            .TakeWhile(line => line.TrimStart().StartsWith('#') && Indent(line) == indent)
            .Count();
        lines.RemoveRange(number - 1 - above, above + 1 + LinesBelow(lines, number - 1));
        var edited = file with { Text = string.Join('\n', lines) };
        var after = new DiagnosticBag().Try(null, () => YamlFile.Parse(edited.Normalised, path));
        if (after is null || after["config"]?[key] is not null || Outline(after, key) != Outline(before, key))
        {
            return false;
        }

        files.Write(path, edited.Encode());
        return true;
    }

    /// <summary>Stages a new text of the file, if it changes no setting but one.</summary>
    public static void Replace(FileChanges files, string path, TextFile edited, string key)
    {
        var after = new DiagnosticBag().Try(null, () => YamlFile.Parse(edited.Normalised, path));
        files.Write(
            path,
            after is not null && Outline(after, key) == Outline(YamlFile.Read(files, path, new()), key)
                ? edited.Encode()
                : throw Uneditable(path)
        );
    }

    /// <summary>How many lines below a key's own belong to its value.</summary>
    public static int LinesBelow(List<string> lines, int index)
    {
        int indent = Indent(lines[index]);
        bool IsFiller(string line) => line.Trim() is "" or ['#', ..];
        var below = lines
            .Skip(index + 1)
            .TakeWhile(line =>
                IsFiller(line)
                || Indent(line) > indent
                || (Indent(line) == indent && line[indent..].StartsWith("- ", StringComparison.Ordinal))
            )
            .ToList();
        return below.FindLastIndex(line => !IsFiller(line)) + 1;
    }

    private static int Indent(string line) => line.Length - line.TrimStart(' ').Length;

    private static InputException Uneditable(string path) =>
        new(WritingMessages.CannotAddSetting(), new Location(path));

    private static IEnumerable<string> Attempts(string text, Setting root, string line, string end)
    {
        if (root.Map().Find(entry => entry.Key == "config") is not { Location.Line: int number } config)
        {
            string ended = text == "" || text.EndsWith(end, StringComparison.Ordinal) ? text : text + end;
            yield return $"{ended}config:{end}  {line}{end}";
            yield break;
        }

        string[] lines = text.Split(end[^1]);
        string head = string.Join(end[^1], lines.Take(number)),
            tail = text[head.Length..];
        string first = config.Value.Entries is [{ Location.Line: int at }, ..]
            ? lines.ElementAtOrDefault(at - 1) ?? ""
            : "  ";
        string indent = first[..(first.Length - first.TrimStart(' ').Length)];
        string rest =
            head.EndsWith('\r') ? "\r" + tail
            : tail == "" ? end
            : tail;
        head = head.TrimEnd('\r');
        yield return $"{head}{end}{indent}{line}{rest}";
        if (head.IndexOf('{', head.LastIndexOf(end[^1]) + 1) is >= 0 and var brace)
        {
            yield return head.Insert(brace + 1, $" {line}{(config.Value.Entries is [] ? " " : ",")}") + rest;
        }
    }

    private static string Quote(string value) => $"'{value.Replace("'", "''", StringComparison.Ordinal)}'";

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
}
