using Infra.Core.Files;
using Infra.Core.Settings;
using Infra.Operations.Writing;

namespace Infra.Operations.Cutover.Adoption;

/// <summary>Adds one setting to a stack file. Every other byte stays, comments and encoding included.</summary>
internal static class StackFileEditor
{
    public static void Add(FileChanges files, string path, string key, string value)
    {
        var file = TextFile.Decode(files.Read(path, Limits.YamlBytes), path, new DiagnosticBag());
        var before = YamlFile.Parse(file.Normalised, path);
        string end =
            file.Text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n"
            : file.Text.Contains('\r') ? "\r"
            : "\n";
        bool isPlain = value.All(c => char.IsAsciiLetterOrDigit(c) || c is '/' or '.' or '-' or '_');
        string line = $"{key}: {(isPlain ? value : Quote(value))}";
        foreach (string text in Attempts(file.Text, before, line, end))
        {
            // The edit is textual, so only reading it back shows that it means what it should.
            var edited = file with { Text = text };
            var after = new DiagnosticBag().Try(null, () => YamlFile.Parse(edited.Normalised, path));
            if (after?["config"]?[key]?.Scalar == value && Outline(after, key) == Outline(before, key))
            {
                files.Write(path, edited.Encode());
                return;
            }
        }

        throw new InputException(
            Codes.Setting,
            "sgctl cannot add a setting to this file without rewriting it: put "
                + "'config:' on a line of its own, with one setting on each line below",
            new Location(path)
        );
    }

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
