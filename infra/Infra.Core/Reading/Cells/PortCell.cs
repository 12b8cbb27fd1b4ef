using System.Text.RegularExpressions;

namespace Infra.Core.Reading.Cells;

/// <summary>Reads the ports of a row, for a protocol that the row gives or leaves out.</summary>
internal static partial class PortCell
{
    /// <summary>A row with no ports.</summary>
    public static Service None(Protocol? protocol) =>
        protocol switch
        {
            null => throw new InputException(
                Codes.Protocol,
                "the rule has no protocol and no port: give a port, or write 'all' as the protocol for all traffic"
            ),
            { HasPorts: true } => throw new InputException(
                Codes.Ports,
                $"a {protocol} rule needs a port: give one, or write 0-65535 for every port"
            ),
            { } given => Service.Of(given),
        };

    /// <summary>The cells <c>from_port</c> and <c>to_port</c>.</summary>
    public static Service Pair(Protocol? protocol, string? from, string? to)
    {
        if (from is not null && to is null && protocol is { IsIcmp: true } icmp)
        {
            return Service.Of(icmp, Number(from), -1);
        }

        if (from is null || to is null)
        {
            throw new InputException(
                Codes.Ports,
                $"the rule has a {(to is null ? "from" : "to")} port and no {(to is null ? "to" : "from")} port: give "
                    + "both, the same for one port"
            );
        }

        return from == to && !char.IsAsciiDigit(from[0]) && (Words.IsAll(from) || KnownServices.Find(from) is not null)
            ? Item(protocol, from)
            : Service.Of(protocol ?? Protocol.Tcp, Number(from), Number(to));
    }

    /// <summary>A cell with ports, ranges and service names, such as <c>80; 8080-8090; https; udp/53</c>.</summary>
    public static List<Service> List(Protocol? protocol, string text)
    {
        if (Numbers.Whole(text) is not null || Words.IsAll(text))
        {
            return [Item(protocol, text)];
        }

        if (text.Contains('('))
        {
            text = WithoutLabels(text);
        }

        if (Date().IsMatch(text))
        {
            throw NotAPort(text);
        }

        foreach (Match match in Thousands().Matches(text))
        {
            int left = Numbers.Whole(match.Groups[1].ValueSpan) ?? 0,
                right = Numbers.Whole(match.Groups[2].ValueSpan) ?? 0;
            if ((left * 1000) + right <= Service.MaxPort && !(KnownServices.Has(left) && KnownServices.Has(right)))
            {
                throw new InputException(
                    Codes.Ports,
                    $"{Wording.Quote(match.Value)} may be one port or two: write {match.Groups[1]}{match.Groups[2]} "
                        + "for one, and put ';' between two"
                );
            }
        }

        if (protocol is { IsIcmp: true } && Spelling.Same(text, "echo request"))
        {
            return [Item(protocol, text)];
        }

        string[] items = Words.Split(RangeMark().Replace(text, "-"));
        return items.Length > 0 ? [.. items.Select(item => Item(protocol, item))] : throw NotAPort(text);
    }

    /// <summary>
    /// Traffic as a question names it. A bare number is a port. Before a slash it is a protocol, as in 50/all.
    /// </summary>
    public static List<Service> Traffic(string text)
    {
        string[] parts = text.Split('/', 2);
        bool isProtocol = text == "-1" || Numbers.Whole(parts[0]) is null || parts is [_, "all"];
        if (!isProtocol || ProtocolCell.Find(parts[0]) is not { } protocol)
        {
            return List(null, text);
        }

        return parts is [_, var ports] ? List(protocol, ports) : [Service.Of(protocol)];
    }

    // '443 (HTTPS)' and 'HTTPS (443)' are one port. Any other remark may narrow the rule, and stays to be refused.
    private static string WithoutLabels(string text) =>
        Labelled()
            .Replace(text, match =>
            {
                string ports = match.Groups["ports"].Value,
                    label = match.Groups["label"].Value;
                if (Named(label) is not null)
                {
                    return $"{label}/{ports}";
                }

                return Words.NameHas(label, "not no except tcp udp or and") || Words.NamesWithdrawn(label)
                    ? match.Value
                    : ports;
            });

    private static Service Item(Protocol? protocol, string item)
    {
        if (item.Split('/') is [var left, var right] && (Named(left) ?? Named(right)) is { } own)
        {
            return protocol is null || protocol == own
                ? Item(own, Named(left) is null ? left : right)
                : throw new InputException(
                    Codes.Protocol,
                    $"{Wording.Quote(item)} contradicts the protocol {protocol}: keep one of them"
                );
        }

        if (Words.IsAll(item))
        {
            return Service.Of(protocol ?? throw new InputException(
                Codes.Protocol,
                "all ports of which protocol? Write tcp, udp, or 'all' for all traffic, as the protocol"
            ));
        }

        if (protocol is { IsIcmp: true } icmp)
        {
            return Icmp(icmp, item);
        }

        if (KnownServices.Find(item) is var (name, usual, port))
        {
            return Service.Of(
                protocol ?? usual ?? throw new InputException(
                    Codes.Protocol,
                    $"{name} runs on tcp and on udp: give the protocol, or 'tcp/udp' for both"
                ),
                port,
                port
            );
        }

        int dash = item.Length > 1 ? item.IndexOf('-', 1) : -1;
        return
            (Numbers.Whole(dash < 0 ? item : item[..dash]), Numbers.Whole(item.AsSpan(dash + 1))) is (int from, int to)
            ? Service.Of(protocol ?? Protocol.Tcp, from, to)
            : throw NotAPort(item);
    }

    private static Service Icmp(Protocol protocol, string item) =>
        Spelling.Fold(item) is "ping" or "echorequest" ? Service.Of(protocol, protocol == Protocol.Icmp ? 8 : 128, -1)
        : item.Split('/') is { Length: <= 2 } parts
        && Numbers.Whole(parts[0]) is int type
        && (parts.Length == 1 ? -1 : Numbers.Whole(parts[1])) is int code
            ? Service.Of(protocol, type, code)
        : throw new InputException(
            Codes.Ports,
            $"the ports of an ICMP rule are its type and code, not {Wording.Quote(item)}: write 'all', a type such as "
                + "8, or type and code such as 3/4"
        );

    private static Protocol? Named(string word) =>
        word.Any(char.IsAsciiLetter) && !Words.IsAll(word) ? ProtocolCell.Find(word) : null;

    private static int Number(string text) =>
        Numbers.Whole(text.Replace('\u2212', '-').Replace('\u2013', '-')) ?? throw NotAPort(text, "write one number");

    private static InputException NotAPort(string text, string? fix = null)
    {
        if (Date().IsMatch(text))
        {
            return new(
                Codes.Ports,
                $"{Wording.Quote(text)} is a date, which is what a spreadsheet makes of a range such as 1-12: format "
                    + "the column as text, and type the ports again"
            );
        }

        fix = text is ['0', >= '0' and <= '9', ..] ? "write it with no leading zero" : fix;
        fix ??= Suggestion.Fix(
            text,
            KnownServices.Table.Select(entry => entry.Name),
            "write a number, a range such as 8080-8090, or a service such as https"
        );
        return new(Codes.Ports, $"{Wording.Quote(text)} is not a port: {fix}");
    }

    [GeneratedRegex(
        @"^(\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}\b|(\d+[-./ ]+)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\b)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Date();

    [GeneratedRegex(@"(?<![0-9])([0-9]{1,2})[, ]([0-9]{3})(?![0-9])")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"(?<=[0-9])( *([-\u2010-\u2014\u2212]|\.\.) *| to )(?=[0-9])")]
    private static partial Regex RangeMark();

    [GeneratedRegex(
        @"(?<![0-9])(?<ports>[0-9]{1,5}(-[0-9]{1,5})?) ?\((?<label>[A-Za-z][A-Za-z -]{0,40})\)"
            + @"|\b(?<label>[A-Za-z]{1,20}) ?\((?<ports>[0-9]{1,5}(-[0-9]{1,5})?)\)"
    )]
    private static partial Regex Labelled();
}
