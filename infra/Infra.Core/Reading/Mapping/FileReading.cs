using Infra.Core.Spec;

namespace Infra.Core.Reading.Mapping;

/// <summary>What the readers of one rule file share.</summary>
/// <param name="Path">The file.</param>
/// <param name="Map">What its entry says.</param>
/// <param name="Diagnostics">Takes the problems of single rows.</param>
internal sealed record FileReading(string Path, ColumnMap Map, DiagnosticBag Diagnostics)
{
    /// <summary>The comment by which a table with no rows says that none are lost.</summary>
    public const string EmptyMark = "empty on purpose";

    public RuleSource Source => Map.Source;

    /// <summary>Whether the rows stand in the stack's settings, and in no rule file.</summary>
    public bool IsSettings { get; init; }

    /// <summary>The way out of any doubt about what the file means.</summary>
    public string Ask =>
        IsSettings
            ? "take the key out"
            : $"run 'sgctl add {(Path.Contains(' ') ? $"\"{Path}\"" : Path)}', which asks what the file means";

    /// <summary>Reports that a column or variable which is not settled may matter.</summary>
    public void Doubt(
        string label,
        Severity severity,
        Location place,
        Message reason,
        string? otherFix = null,
        string? kind = null
    )
    {
        Map.Mapping?.Doubts.TryAdd(label, new(reason.Text, kind));
        string fix = $"{(otherFix is null ? "" : $"{otherFix}, or ")}{Ask}";
        Diagnostics.Add(new Diagnostic(severity, reason with { Text = $"{reason.Text}: {fix}" }, place));
    }

    /// <summary>The group that the entry sets, if any.</summary>
    public string? SetGroup => Map.Set.Find(cell => cell.Field == Field.Group)?.Text;

    /// <summary>The group of rows that name none.</summary>
    public string OwnGroup
    {
        get
        {
            string name = System.IO.Path.GetFileNameWithoutExtension(Path);
            return
                name.Contains(".tfvars", StringComparison.Ordinal)
                || Path.EndsWith(".auto.tfvars", StringComparison.Ordinal)
                ? name.Split(".auto")[0].Split(".tfvars")[0]
                : name;
        }
    }

    /// <param name="mayBeMarked">Whether the file is a table, which can say that it is empty on purpose.</param>
    public InputException Empty(bool mayBeMarked = false) => new(
        Codes.EmptyFile,
        "the file has no rules, and deploying it would delete those it had: add rules, or take it out of 'ruleFiles'"
            + (mayBeMarked ? $". To keep it, write the line '# {EmptyMark}' under its header" : ""),
        new Location(Path)
    );
}
