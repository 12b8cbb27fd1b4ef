using System.Text;

namespace Infra.Core.Reading.Cells;

/// <summary>The small words of a cell: directions, yes and no, lists.</summary>
internal static class Words
{
    public const string Gone =
        "rejected deleted removed revoked absent withdrawn declined cancelled canceled decommissioned retired "
        + "obsolete superseded unapproved disapproved refused disabled inactive denied blocked remove delete "
        + "revoke reject deny drop block disallow";

    private static readonly char[] Separators = [',', ';', '|', ' ', '\t', '\n'];

    public static string[] Split(string cell) => cell.Split(Separators, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>
    /// The words of a header or a variable's name in lower case, whether spaces, marks or capitals part them.
    /// </summary>
    public static string[] OfName(string name)
    {
        var spaced = new StringBuilder();
        for (int i = 0; i < name.Length; i++)
        {
            bool startsWord = i > 0 && char.IsUpper(name[i]) && char.IsLower(name[i - 1]);
            spaced
                .Append(startsWord ? " " : "")
                .Append(char.IsLetterOrDigit(name[i]) ? char.ToLowerInvariant(name[i]) : ' ');
        }

        return spaced.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>Whether a list with spaces between its words has this one.</summary>
    public static bool IsIn(string word, string list) =>
        word != "" && $" {list} ".Contains($" {word} ", StringComparison.Ordinal);

    public static bool NameHas(string name, string list) => Array.Exists(OfName(name), word => IsIn(word, list));

    /// <summary>Whether a remark, as in <c>22 (old)</c>, or a name speaks of rules that are not in force.</summary>
    public static bool NamesWithdrawn(string name) =>
        Array.Exists(OfName(name), word =>
            word is not ("block" or "drop")
            && IsIn(word, $"{Gone} pending draft archive archived old history backup")
        );

    /// <summary>Whether the text is nothing but addresses, ranges, and IDs of groups or prefix lists.</summary>
    public static bool IsPeerList(string text)
    {
        static bool IsPeer(string word) =>
            AwsId.Is("sg", word.AsSpan(word.IndexOf('/') + 1))
            || AwsId.Is("pl", word)
            || (
                word.Split('/')[0] is var host
                && (
                    host.Count(c => c == '.') == 3
                    || host.Contains("::", StringComparison.Ordinal)
                    || host.Count(c => c == ':') == 7
                )
                && System.Net.IPAddress.TryParse(host, out _)
            );
        return text.AsSpan().ContainsAny('.', ':', '-')
            && Split(text.Trim('[', ']').Replace('"', ' ')) is { Length: > 0 } words
            && Array.TrueForAll(words, IsPeer);
    }

    public static bool IsNull(string text) =>
        text.Length <= 4 && text.ToLowerInvariant() is "" or "-" or "null" or "none" or "nil" or "nan" or "n/a";

    public static bool IsAll(string text) => text.ToLowerInvariant() is "*" or "all" or "any" or "all traffic";

    /// <summary>Whether a cell says "every port", or is one end of that range. It then narrows nothing.</summary>
    public static bool IsEveryPort(string text) =>
        IsAll(text) || text is "-1" or "0" or "65535" or "0-65535" or "1-65535";

    /// <summary>Whether it is every port that a client may send from.</summary>
    public static bool IsAnySourcePort(string text) => IsAll(text) || text is "0-65535" or "1024-65535";

    public static Direction? FindDirection(string text) =>
        Spelling.Fold(text) switch
        {
            "ingress" or "in" or "inbound" or "incoming" or "inboundingress" => Direction.Ingress,
            "egress" or "out" or "outbound" or "outgoing" or "outboundegress" => Direction.Egress,
            _ => null,
        };

    public static bool IsBothDirections(string text) => Spelling.Same(text, "both");

    /// <summary>The groups in a cell. A space does not part them, since "Web servers" is one name.</summary>
    public static string[] SplitGroups(string cell) =>
        cell.Split([',', ';', '|', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public static bool? FindFlag(string text) =>
        text.ToLowerInvariant() switch
        {
            "true" or "yes" or "y" or "1" or "1.0" or "x" => true,
            "false" or "no" or "n" or "0" or "0.0" => false,
            _ => null,
        };
}
