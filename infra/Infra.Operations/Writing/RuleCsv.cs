using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using Infra.Core.Files;
using Infra.Core.Spec;
using Infra.Core.Tables;

namespace Infra.Operations.Writing;

/// <summary>Writes rules as a CSV file that reads back as the same rules.</summary>
internal static class RuleCsv
{
    public const string HeaderLine =
        "resource_name,type,name,description,cidr_ipv4,cidr_ipv6,prefix_list_id,"
        + "referenced_security_group_id,ip_protocol,from_port,to_port,tags";

    public static string Write(IEnumerable<RuleSpec> rules) =>
        HeaderLine
        + "\n"
        + Lines(
            rules
                .OrderBy(spec => spec.Rule.Group, StringComparer.Ordinal)
                .ThenBy(spec => spec.Rule.Direction)
                .ThenBy(spec => spec.Rule.Service.Protocol.Number)
                .ThenBy(spec => spec.Rule.Service.FromPort)
                .ThenBy(spec => spec.Rule.Service.ToPort)
                .ThenBy(spec => spec.Rule.Peer.Value, StringComparer.Ordinal)
        );

    public static string Lines(IEnumerable<RuleSpec> rules)
    {
        using var text = new StringWriter();
        using var csv = new CsvWriter(text, new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n" });
        foreach (var spec in rules)
        {
            var (group, direction, service, peer) = spec.Rule;
            string When(bool isKind) => isKind ? peer.Value : "";
            string[] cells =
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
            // A spreadsheet that splits on semicolons must not find a formula in the middle of a cell.
            Array.ForEach(cells, cell => csv.WriteField(cell, cell.AsSpan().ContainsAny(",;\"\n\t")));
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

    private static string Label(string? text) => CellText.Protect(Escape(text ?? ""));

    private static string Escape(string text) => text.Replace("${", "$${", StringComparison.Ordinal);

    private static string Tags(IReadOnlyDictionary<string, string> tags)
    {
        static bool IsPlain(string text) => CanHold(text) && text == text.Trim() && !text.AsSpan().ContainsAny(";={");
        var escaped = TagSet.Merge(tags.Select(tag => KeyValuePair.Create(tag.Key, Escape(tag.Value))));
        return escaped.All(tag => IsPlain(tag.Key) && IsPlain(tag.Value))
            ? CellText.Protect(TagSet.Format(escaped))
            : escaped.ToJson().ToJsonString();
    }
}
