using Infra.Core.Reading.Files;
using Infra.Core.Reading.Settings;
using Infra.Core.Spec;
using Infra.Operations.Writing;

namespace Infra.Operations.Adding;

/// <summary>Writes one entry into a stack's <c>ruleFiles</c>. Every other setting keeps its text.</summary>
internal static class RuleFilesEditor
{
    /// <param name="files">The project.</param>
    /// <param name="spec">The stack before.</param>
    /// <param name="entry">Takes the place of the entries for the same file and selection.</param>
    public static void Put(FileChanges files, StackSpec spec, RuleSource entry)
    {
        string path = spec.Loaded.Places.File!.File;
        var file = TextFile.Decode(files.Read(path, Limits.YamlBytes), path, new());
        var root = YamlFile.Parse(file.Normalised, path);
        var project = new PulumiProject(files, new());
        var values = project.Values(root, new());
        string key = $"{project.NamespaceOf(values)}:ruleFiles";
        bool IsReplaced(Setting item) =>
            (item["path"]?.Scalar ?? item.Scalar) == entry.Path && item["select"]?.Scalar == entry.Select;
        var own = values
            .FirstOrDefault(value => value.Value.Location.File == path && Spelling.Same(value.Key, key))
            .Value;
        if (own is null)
        {
            StackFileEditor.Add(files, path, key, "none");
            file = TextFile.Decode(files.Read(path, Limits.YamlBytes), path, new());
            own = YamlFile.Parse(file.Normalised, path)["config"]!.Map().Find(setting => setting.Key == key)!;
        }

        var lines = file.Normalised.Split('\n').ToList();
        int first = own.Location.Line!.Value - 1,
            end = first + 1 + StackFileEditor.LinesBelow(lines, first);
        string indent = lines[first][..^lines[first].TrimStart().Length];
        if (
            own.Value.Items is [{ Location.Line: int line }, ..] items
            && line > first + 1
            && lines[line - 1].TrimStart().StartsWith('-')
        )
        {
            string pad = lines[line - 1][..lines[line - 1].IndexOf('-')];
            lines.InsertRange(end, entry.ToYaml().Select(text => pad + text));
            foreach (int index in Enumerable.Range(0, items.Count).Where(index => IsReplaced(items[index])).Reverse())
            {
                int start = items[index].Location.Line!.Value - 1;
                lines.RemoveRange(
                    start,
                    1
                        + lines
                            .Skip(start + 1)
                            .TakeWhile(text => text.StartsWith(pad + " ", StringComparison.Ordinal))
                            .Count()
                );
            }
        }
        else
        {
            // A list in brackets, or one that the stack took from Pulumi.yaml, is written anew.
            var all = spec
                .AllSources.Where(source => source.Path != entry.Path || source.Select != entry.Select)
                .Append(entry);
            string comment = lines[first].IndexOf(" #", StringComparison.Ordinal) is >= 0 and var mark
                ? lines[first][mark..]
                : "";
            lines.RemoveRange(first, end - first);
            lines.InsertRange(
                first,
                [
                    $"{indent}{own.Key}:{comment}",
                    .. all.SelectMany(source => source.ToYaml()).Select(text => $"{indent}  {text}"),
                ]
            );
        }

        StackFileEditor.Replace(
            files,
            path,
            file with
            {
                Text = string.Join(file.Text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n", lines),
            },
            own.Key
        );
    }
}
