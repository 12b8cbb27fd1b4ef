using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Entries;

/// <summary>What the readers of one rule file share.</summary>
/// <param name="Path">The file.</param>
/// <param name="Entry">What its columns and rows are.</param>
/// <param name="Diagnostics">Takes the problems of single rows.</param>
internal sealed record FileReading(string Path, FileEntry Entry, DiagnosticBag Diagnostics)
{
    public RuleSource Source => Entry.Source;

    /// <summary>The files of one entry share this.</summary>
    public EntryUse Use { get; init; } = new(Entry);

    /// <summary>Whether the rows stand in the stack's settings, and in no rule file.</summary>
    public bool IsSettings { get; init; }

    /// <summary>Whether it is a policy or a file of variables, in which no entry can name a column.</summary>
    public bool HasFixedColumns { get; init; }

    /// <summary>What the stack's other entries for this file select. Null is the whole file.</summary>
    public IReadOnlyList<string?> OtherSelections { get; init; } = [];

    /// <summary>The way out of any doubt about what the file means.</summary>
    public string Ask =>
        this switch
        {
            { IsSettings: true } => "take the key out",
            { HasFixedColumns: true } => "take the column out if it means nothing",
            _ => $"run 'sgctl add {(Path.Contains(' ') ? $"\"{Path}\"" : Path)}', which asks what the file means",
        };

    /// <summary>The file's name with no extension.</summary>
    public string Name
    {
        get
        {
            string name = System.IO.Path.GetFileNameWithoutExtension(Path);
            bool hasTwo =
                name.Contains(".tfvars", StringComparison.Ordinal)
                || Path.EndsWith(".auto.tfvars", StringComparison.Ordinal);
            return hasTwo ? name.Split(".auto")[0].Split(".tfvars")[0] : name;
        }
    }

    /// <summary>Reports that a column or variable which is not settled may matter.</summary>
    public void Doubt(
        string label,
        Severity severity,
        Location place,
        Message reason,
        string? otherFix = null,
        string? shared = null
    )
    {
        string fix = $"{(otherFix is null ? "" : $"{otherFix}, or ")}{Ask}";
        var doubt = new ColumnDoubt(label, reason.Text, shared);
        Diagnostics.Add(severity, place, new Message(reason.Code, $"{reason.Text}: {fix}", doubt));
    }

    /// <inheritdoc cref="FileEntry.Cell"/>
    public Cell? Cell(Field field, string label, string text, Location place)
    {
        if (field != Field.Ignored)
        {
            Use.MeetCell(label);
        }

        return Entry.Cell(field, label, text, place);
    }

    /// <summary>Whether a row has a port with no protocol, and <c>set</c> gives none either.</summary>
    public bool LacksProtocol(Row row) =>
        row[Field.Protocol] is null
        && Entry.Set(field => field == Field.Protocol) is null
        && row.Cells.Exists(cell => cell.Field.IsPort() && Words.Split(cell.Text).Any(one => !one.Any(char.IsLetter)));

    /// <exception cref="InputException">Neither the row nor the entry gives its group or its protocol.</exception>
    public Row Whole(Row row)
    {
        bool lacksGroup = row.Context.Group is null && row.Context.Lacks.HasFlag(Lacks.Group);
        if (!lacksGroup && (Entry.TakesTcp || !LacksProtocol(row)))
        {
            return row;
        }

        var field = lacksGroup ? Field.Group : Field.Protocol;
        string text = $"neither the row nor the file's entry gives the {field.Noun()}: give it in the file, or {Ask}";
        throw new InputException(new Message(Codes.Header, text, new FieldDoubt(field)), row.Location);
    }
}
