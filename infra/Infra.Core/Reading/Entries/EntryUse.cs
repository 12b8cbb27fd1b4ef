namespace Infra.Core.Reading.Entries;

/// <summary>Finds the parts of an entry that none of its files has a use for, since those are slips.</summary>
internal sealed class EntryUse(FileEntry entry)
{
    private readonly HashSet<string> labels = [],
        variables = [],
        unselected = [],
        filled = [];

    private int kept,
        leftOut;

    /// <summary>Takes the headers or keys that a file has, and the names of its variables.</summary>
    public void Meet(IEnumerable<string> columns, IEnumerable<string> names)
    {
        labels.UnionWith(columns);
        variables.UnionWith(names.SelectMany(name => new[] { name, $"var.{name}" }));
    }

    /// <summary>Takes the keys that a file may have outside the part that is selected.</summary>
    public void MeetUnselected(IEnumerable<string> keys) => unselected.UnionWith(keys);

    /// <inheritdoc cref="FileEntry.Keeps"/>
    public bool Keeps(Func<string, string?> textOf)
    {
        if (entry.Source.Where.Count == 0 || entry.Keeps(textOf))
        {
            kept++;
            return true;
        }

        leftOut++;
        return false;
    }

    /// <summary>Takes the label of a cell that is read.</summary>
    public void MeetCell(string label)
    {
        if (entry.Source.Values.Count > 0)
        {
            filled.Add(label);
        }
    }

    /// <summary>Takes what was met in one file that was read by itself.</summary>
    public void Add(EntryUse other)
    {
        labels.UnionWith(other.labels);
        variables.UnionWith(other.variables);
        unselected.UnionWith(other.unselected);
        filled.UnionWith(other.filled);
        (kept, leftOut) = (kept + other.kept, leftOut + other.leftOut);
    }

    /// <summary>Reports, once all of the entry's files are read.</summary>
    public void Finish(Location place, DiagnosticBag diagnostics)
    {
        foreach (var (key, target) in entry.Source.Columns.Where(column => !Spelling.Same(column.Value, "ignore")))
        {
            var (kind, known) = VariableRole.Parse(target) is null ? ("column", labels) : ("variable", variables);
            if (known.Any(label => FileEntry.Same(key, label)))
            {
                continue;
            }

            if (kind == "column" && unselected.Any(label => FileEntry.Same(key, label)))
            {
                string text = $"'columns' names {Wording.Quote(key)}, which is not in the selected part of the file: "
                    + "remove it from 'columns'";
                diagnostics.Warn(Codes.Header, place, text);
            }
            else
            {
                diagnostics.Error(
                    Codes.Header,
                    place,
                    $"'columns' names {Wording.Quote(key)}, and the file has no such {kind}: spell it as the file does"
                );
            }
        }

        foreach (string key in entry.Source.Values.Keys.Where(key => !filled.Any(label => FileEntry.Same(key, label))))
        {
            diagnostics.Error(
                Codes.Header,
                place,
                $"'values' names {Wording.Quote(key)}, and no such column has a cell that is read: spell its header as "
                    + "the file does"
            );
        }

        if (leftOut > 0 && kept == 0)
        {
            diagnostics.Error(
                Codes.EmptyFile,
                place,
                $"'where' matches none of the {leftOut} rows, and deploying that would delete their rules: check its "
                    + "columns and values"
            );
        }
        else if (leftOut > 0)
        {
            diagnostics.Warn(Codes.LeftOut, place, $"'where' leaves out {leftOut} of {kept + leftOut} rows");
        }
    }
}
