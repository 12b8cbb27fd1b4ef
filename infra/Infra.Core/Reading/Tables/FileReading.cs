using Infra.Core.Spec;

namespace Infra.Core.Tables;

/// <summary>What the readers of one rule file share.</summary>
/// <param name="Path">The file.</param>
/// <param name="Map">What its entry says.</param>
/// <param name="Diagnostics">Takes the problems of single rows.</param>
internal sealed record FileReading(string Path, ColumnMap Map, DiagnosticBag Diagnostics)
{
    public RuleSource Source => Map.Source;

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

    public InputException Empty() =>
        new(
            Codes.EmptyFile,
            "the file has no rules, and deploying it would delete those it had: add rules, or take it out of "
                + "'ruleFiles'",
            new Location(Path)
        );
}
