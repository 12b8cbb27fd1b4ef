using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Stacks.Writing;

/// <summary>Writes rules as a CSV file that reads back as the same rules.</summary>
internal static class RuleCsv
{
    public const string HeaderLine =
        "resource_name,type,name,description,cidr_ipv4,cidr_ipv6,prefix_list_id,"
        + "referenced_security_group_id,ip_protocol,from_port,to_port,tags";

    public static IComparer<RuleSpec> Order { get; } =
        Comparer<RuleSpec>.Create(
            (left, right) =>
            {
                static (Direction, int, int?, int?) Traffic(Rule rule) =>
                    (rule.Direction, rule.Service.Protocol.Number, rule.Service.FromPort, rule.Service.ToPort);
                int order = string.CompareOrdinal(left.Rule.Group, right.Rule.Group);
                order = order != 0 ? order : Traffic(left.Rule).CompareTo(Traffic(right.Rule));
                return order != 0 ? order : string.CompareOrdinal(left.Rule.Peer.Value, right.Rule.Peer.Value);
            }
        );

    public static string Write(IEnumerable<RuleSpec> rules) => HeaderLine + "\n" + Lines(rules.Order(Order));

    public static string Lines(IEnumerable<RuleSpec> rules) => Format(rules.Select(Cells));

    /// <summary>A rule's cells, in the columns of <see cref="HeaderLine"/>.</summary>
    public static string[] Cells(RuleSpec spec)
    {
        var (group, direction, service, peer) = spec.Rule;
        string When(bool isKind) => isKind ? $"{peer}" : "";
        return
        [
            group,
            direction.Name(),
            Label(spec.Name),
            Label(spec.Description),
            When(peer.Kind == PeerKind.Ipv4),
            When(peer.Kind == PeerKind.Ipv6),
            When(peer.Kind == PeerKind.PrefixList),
            When(peer.Kind >= PeerKind.Group),
            service.Protocol.ToString(),
            Number(service.FromPort),
            Number(service.ToPort),
            Tags(spec.Tags),
        ];
    }

    public static string Format(IEnumerable<IEnumerable<string>> rows, string separator = ",", string lineEnd = "\n")
    {
        using var text = new StringWriter();
        using var csv = new CsvWriter(
            text,
            new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = lineEnd, Delimiter = separator }
        );
        foreach (var row in rows)
        {
            foreach (string cell in row)
            {
                // A spreadsheet that splits on semicolons must not find a formula in the middle of a cell.
                csv.WriteField(
                    cell,
                    cell.AsSpan().ContainsAny(",;\"\n\t") || cell.Contains(separator, StringComparison.Ordinal)
                );
            }

            csv.NextRecord();
        }

        csv.Flush();
        return text.ToString();
    }

    /// <summary>
    /// Whether a cell can hold the text. Reading turns every kind of space and line end into a plain one.
    /// </summary>
    public static bool CanHold(string text) =>
        text != ""
        && text.All(c => c == ' ' || !(char.IsWhiteSpace(c) || char.IsControl(c)))
        && CellText.Trim(text) == text.Trim();

    private static string Number(int? value) => value?.ToString(CultureInfo.InvariantCulture) ?? "";

    public static string Label(string? text) => CellText.Protect(Escape(text ?? ""));

    private static string Escape(string text) => text.Replace("${", "$${", StringComparison.Ordinal);

    public static string Tags(IReadOnlyDictionary<string, string> tags)
    {
        static bool IsPlain(string text) => CanHold(text) && text == text.Trim() && !text.AsSpan().ContainsAny(";={");
        var escaped = TagSet.Merge(tags.Select(tag => KeyValuePair.Create(tag.Key, Escape(tag.Value))));
        return escaped.All(tag => IsPlain(tag.Key) && IsPlain(tag.Value))
            ? CellText.Protect(TagSet.Format(escaped))
            : escaped.ToJson().ToJsonString();
    }
}
