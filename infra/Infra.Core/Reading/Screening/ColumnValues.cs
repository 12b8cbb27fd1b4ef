using Infra.Core.Reading.Cells;

namespace Infra.Core.Reading.Screening;

/// <summary>The different cells of a column that is not read, and what they could be by their shape.</summary>
internal sealed class ColumnValues
{
    private const int MostValues = 1000;
    private int filled;

    /// <summary>The first values, each with its first place.</summary>
    public OrderedDictionary<string, Location> Places { get; } = new(StringComparer.OrdinalIgnoreCase);

    public bool Repeats => filled > Places.Count && Places.Count < MostValues;

    public void Add(string text, Location place)
    {
        filled++;
        if (Places.Count < MostValues)
        {
            Places.TryAdd(text, place);
        }
    }

    /// <summary>
    /// Whether it may pick one of a few things, as a direction or a protocol does: in short words, marks or digits.
    /// </summary>
    /// <param name="rows">How many rows there are. An empty cell is a choice too.</param>
    /// <param name="least">How many choices must show.</param>
    public bool CouldBeChoice(int rows, int least)
    {
        static bool IsShort(string text) =>
            text.Length <= 30
            && text.Count(c => c == ' ') < 3
            && (!text.Any(char.IsAsciiDigit) || Numbers.Whole(text) is >= -1 and <= 255)
            && !text.Contains('@');

        // Such as 'approved', 'prod' or 'HTTPS'. A yes or no could mean anything.
        static bool MeansSomethingElse(string text) =>
            Words.FindFlag(text) is null
            && (
                Vocabulary.IsWanted(text)
                || Vocabulary.EnvironmentIn(text) is not null
                || Vocabulary.IsEverywhere(text)
                || IsService(text)
            );

        int choices = Places.Count + (filled < rows ? 1 : 0);
        int most = Repeats ? 4 : 3;
        return choices >= least && choices <= most && Places.Keys.All(IsShort) && !Places.Keys.All(MeansSomethingElse);
    }

    /// <summary>Whether it may name several groups. Tickets, dates, ticks and sentences do not.</summary>
    public bool CouldBeGroups(bool mayHaveNumbers) =>
        Places.Count > 1
        && Places.Keys.All(text =>
            AwsId.Is("sg", text)
            || (
                text.Any(char.IsLetter)
                && text.Count(c => c == ' ') < 3
                && !text.AsSpan().ContainsAny("@,:")
                && !Words.IsPeerList(text)
            )
        )
        && (mayHaveNumbers || !AreTickets())
        && !Places.Keys.All(text =>
            Words.FindFlag(text) is not null
            || Vocabulary.IsWanted(text)
            || Vocabulary.IsEverywhere(text)
            || Words.FindDirection(text) is not null
            || IsService(text)
            || Spelling.Fold(text) is "ipv4" or "ipv6"
            || text.StartsWith("sgr-", StringComparison.Ordinal)
        );

    /// <summary>Whether at least half of it is ports. The rest may be remarks, such as "tbd".</summary>
    public bool CouldBePorts()
    {
        int ports = Places.Keys.Count(text => IsPorts(text) || ShowsPort(text));
        return ports > 0 && (ports + Places.Keys.Count(Words.IsEveryPort)) * 2 >= Places.Count;
    }

    /// <summary>Whether a cell is numbers, ranges or services, as ports are.</summary>
    public static bool IsPorts(string text, bool takesNumbers = true)
    {
        bool IsRange(string item) =>
            item.Split('-', '/', ':') is { Length: <= 2 } parts
            && Array.TrueForAll(parts, part => Numbers.Whole(part) is >= 0 and <= Service.MaxPort);
        bool HasProtocol(string item) =>
            item.Split('/', ':') is [var left, var right]
            && ((left is "tcp" or "udp" && IsRange(right)) || (right is "tcp" or "udp" && IsRange(left)));
        return !Words.IsEveryPort(text)
            && !Words.IsAnySourcePort(text)
            && Words.Split(text.ToLowerInvariant()) is [_, ..] items
            && Array.TrueForAll(items, item =>
                HasProtocol(item)
                || (
                    takesNumbers
                    && (IsRange(item) || KnownServices.Find(item) is not null || item is "ping" or "echo" or "request")
                )
            );
    }

    // As the console's 'Type' has them.
    private static bool IsService(string text) =>
        Words.OfName(text) is [var first, .. var rest]
        && (
            KnownServices.Find(first) is not null
            || (first is "custom" or "all" && rest is ["tcp" or "udp" or "icmp" or "traffic", ..])
        );

    // 'host:443', 'Port 443' or 'HTTPS (443)'. Low numbers count things, and those around 2000 are years.
    private static bool ShowsPort(string text)
    {
        static bool IsYear(int? number) => number is >= 1990 and <= 2040;
        static bool IsPort(string word)
        {
            string[] parts = word.Split(':');
            bool isAloneOrAfterHost = parts.Length == 1 || (parts.Length == 2 && Numbers.Whole(parts[0]) is null);
            int? first = Numbers.Whole(parts[^1].Split('-', '/')[0]);
            return isAloneOrAfterHost && IsPorts(parts[^1]) && first >= 20 && !IsYear(first);
        }

        string[] words = text.Split([' ', ',', ';', '(', ')'], StringSplitOptions.RemoveEmptyEntries);
        return words.Length <= 4 && !words.Any(word => IsYear(Numbers.Whole(word))) && words.Any(IsPort);
    }

    // 'CHG0012345', 'OPS-17', or one stem with a counter. 'EC2' and 'WEB01' beside 'DB01' are names.
    private bool AreTickets()
    {
        static bool IsCapitals(string text) => text.Any(char.IsAsciiDigit) && !text.Any(char.IsLower);
        static bool IsTicket(string text) =>
            !AwsId.Is("sg", text)
            && (
                text.Count(char.IsAsciiDigit) >= 4
                || (IsCapitals(text) && text.Split('-', '#', ' ') is [_, [>= '1' and <= '9', ..]])
            );
        return Places.Keys.Any(IsTicket)
            || (
                Places.Keys.All(IsCapitals)
                && Places.Keys.DistinctBy(text => string.Concat(text.Where(char.IsLetter))).Count() == 1
            );
    }
}
