namespace Infra.Core.Rows;

/// <summary>The small words of a cell: directions, yes and no, lists.</summary>
internal static class Words
{
    private static readonly char[] Separators = [',', ';', '|', ' ', '\t', '\n'];

    public static string[] Split(string cell) => cell.Split(Separators, StringSplitOptions.RemoveEmptyEntries);

    public static bool IsNull(string text) =>
        text.Length <= 4 && text.ToLowerInvariant() is "" or "-" or "null" or "none" or "nil" or "nan" or "n/a";

    public static bool IsAll(string text) => text.ToLowerInvariant() is "*" or "all" or "any" or "all traffic";

    public static bool IsDeny(string text) =>
        text.Length <= 12
        && Spelling.Fold(text) is "deny" or "denied" or "drop" or "reject" or "block" or "blocked" or "disallow";

    public static bool IsAllow(string text) => text.ToLowerInvariant() is "allow" or "allowed" or "permit" or "accept";

    public static Direction? FindDirection(string text) =>
        Spelling.Fold(text) switch
        {
            "ingress" or "in" or "inbound" or "incoming" or "inboundingress" => Direction.Ingress,
            "egress" or "out" or "outbound" or "outgoing" or "outboundegress" => Direction.Egress,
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
