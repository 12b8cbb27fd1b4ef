namespace Infra.Core.Model;

/// <summary>What a review can hold against rules that EC2 would accept.</summary>
public enum Finding
{
    /// <summary>An administration or database port, or every port, is open to the internet.</summary>
    Exposed,

    /// <summary>Other rules already allow all that this rule allows.</summary>
    Covered,

    /// <summary>An ingress from a group whose egress does not allow the traffic.</summary>
    OneSided,

    /// <summary>A group uses most of its rule quota.</summary>
    NearQuota,

    /// <summary>The rule is past its date.</summary>
    Expired,

    /// <summary>A group has no egress rule. It is no part of <c>failOn: all</c>.</summary>
    NoEgress,
}

internal static class Findings
{
    private static readonly (string Name, string Code)[] Table =
    [
        ("exposed", Codes.Exposed),
        ("covered", Codes.Covered),
        ("one-sided", Codes.OneSided),
        ("near-quota", Codes.NearQuota),
        ("expired", Codes.Expired),
        ("no-egress", Codes.NoEgress),
    ];

    public static Finding[] All =>
        [Finding.Exposed, Finding.Covered, Finding.OneSided, Finding.NearQuota, Finding.Expired];

    public static string Name(this Finding finding) => Table[(int)finding].Name;

    public static string Code(this Finding finding) => Table[(int)finding].Code;

    public static bool IsFinding(this Diagnostic diagnostic) =>
        diagnostic.Code == Codes.Policy || Table.Any(entry => entry.Code == diagnostic.Code);

    /// <summary>The finding with this name or code.</summary>
    public static Finding? Find(string text) =>
        Array.FindIndex(Table, entry => Spelling.Same(entry.Name, text) || Spelling.Same(entry.Code, text))
            is >= 0
                and var index
            ? (Finding)index
            : null;

    public static Finding Parse(string text) =>
        Find(text)
        ?? throw new InputException(
            NotAFinding(text, Wording.List(Table.Select(entry => entry.Name), Table.Length))
        );

    private static Message NotAFinding(string text, string table) =>
        new(Codes.Review, $"{Wording.Quote(text)} is not a finding: use {table}");
}
