namespace Infra.Core.Diagnostics;

/// <summary>Bounds on input, well above a full region of 2,500 groups with 120 rules each.</summary>
internal static class Limits
{
    public const int RuleFileBytes = 128 << 20;
    public const int YamlBytes = 64 << 20;
    public const int JsonBytes = 512 << 20;
    public const int UnpackedWorkbookBytes = 512 << 20;
    public const int Rows = 1_000_000;
    public const int Columns = 1_000;
    public const int CellLength = 100_000;
    public const int Rules = 1_000_000;
    public const int Errors = 10_000;
    public const int WarningsOfOneKind = 100;

    /// <summary>How many paths of a file of variables a message or a question offers.</summary>
    public const int PathsShown = 30;

    public const int YamlDepth = 64;
    public const int YamlValues = 5_000_000;
    public const int JsonDepth = 256;
    public const int VariableDepth = 16;
    public const int ValuesInCell = 100_000;

    /// <summary>Linux's limit for one environment variable. Pulumi passes all settings in one.</summary>
    public const int SettingsBytes = 128 << 10;

    public const int PrefixListEntries = 1000;

    /// <summary>EC2's limit for the entries that one request adds to a prefix list, or removes from it.</summary>
    public const int PrefixListStep = 100;

    public static InputException Exceeded(string what, int limit, string fix, Location? location = null) =>
        new(Codes.Limit, FormattableString.Invariant($"more than {limit:N0} {what}: {fix}"), location);
}
