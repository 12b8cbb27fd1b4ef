namespace Infra.Core.Reading.Cells;

/// <summary>Reads a protocol cell: names, numbers, or a list of them.</summary>
internal static class ProtocolCell
{
    /// <summary>The cell's protocols, each in a form that <see cref="Find"/> knows.</summary>
    public static string[] Split(string text)
    {
        if (Find(text) is not null)
        {
            return [text];
        }

        // 6,0 is a number with a decimal comma, and was read above. A list of numbers alone is too near to that.
        string[] words = Words.Split(text.Replace('/', ',').Replace('+', ','));
        return words.Length > 1 && text.Any(char.IsAsciiLetter) && words.All(word => Find(word) is not null)
            ? words
            : throw new InputException(
                NotAProtocol(
                    text,
                    KnownServices.Find(text) is not null
                        ? "write tcp or udp, and the service's name as the port"
                        : "write tcp, udp, icmp, icmpv6, all, or a number from 0 to 255"
                )
            );
    }

    private static Message NotAProtocol(string text, string fix) =>
        new(Codes.Protocol, $"{Wording.Quote(text)} is not a protocol: " + fix);

    public static Protocol? Find(string text) =>
        text.ToLowerInvariant() switch
        {
            "tcp" or "tcp (6)" => Protocol.Tcp,
            "udp" or "udp (17)" => Protocol.Udp,
            "icmp" or "icmpv4" or "icmp (1)" => Protocol.Icmp,
            "icmpv6" or "icmp6" or "ipv6-icmp" => Protocol.IcmpV6,
            "gre" => Protocol.FromNumber(47),
            "esp" => Protocol.FromNumber(50),
            "ah" => Protocol.FromNumber(51),
            "sctp" => Protocol.FromNumber(132),
            _ when Numbers.Whole(text.Replace('\u2212', '-').Replace('\u2013', '-')) is int number =>
                Protocol.FromNumber(number),
            _ => Words.IsAll(text) ? Protocol.All : null,
        };
}
