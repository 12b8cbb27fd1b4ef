using System.Text;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Cells;

/// <summary>The small words of a cell: directions, yes and no, lists.</summary>
internal static class Words
{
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

    /// <summary>The direction that the name of a variable or a file speaks of, if it speaks of just one.</summary>
    public static Direction? DirectionIn(string name)
    {
        bool Has(string word) => name.Contains(word, StringComparison.OrdinalIgnoreCase);
        return (Has("ingress") || Has("inbound"), Has("egress") || Has("outbound")) switch
        {
            (true, false) => Direction.Ingress,
            (false, true) => Direction.Egress,
            _ => null,
        };
    }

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

    /// <summary>The direction that a row takes from its file or from <c>set</c>. Null where it gives its own.</summary>
    public static Direction? AssumedDirection(Row row) =>
        row.Cells.Find(cell => cell.Field.IsDirection()) switch
        {
            null => row.Context.Direction,
            { IsSet: true } given => FindDirection(given.Text),
            _ => null,
        };

    public static bool? FindFlag(string text) =>
        text.ToLowerInvariant() switch
        {
            "true" or "yes" or "y" or "1" or "1.0" or "x" => true,
            "false" or "no" or "n" or "0" or "0.0" => false,
            _ => null,
        };
}
