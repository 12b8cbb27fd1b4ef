using System.Text.Json;
using System.Text.Json.Serialization;
using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Stacks.Live;

namespace Infra.Cli.Json;

// The parts that several documents have. Users' programs read these fields.

internal sealed record DiagnosticsJson(IEnumerable<DiagnosticJson> Diagnostics)
{
    public static DiagnosticsJson Of(IEnumerable<Diagnostic> all) => new(all.Select(one => new DiagnosticJson(one)));
}

internal sealed record KnownJson(IEnumerable<DiagnosticJson> Known);

internal sealed class DiagnosticJson(Diagnostic found)
{
    public string Code => found.Code;
    public string Severity => found.SeverityName;
    public string Message => found.Message;
    public string? File => found.Location?.File;
    public int? Line => found.Location?.Line;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public string? Sheet => found.Location?.Sheet;
}

internal sealed class PlaceJson(Location? place)
{
    public string? File => place?.File;
    public int? Line => place?.Line;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public string? Sheet => place?.Sheet;
}

internal sealed record StacksJson(IEnumerable<JsonFields> Stacks);

internal sealed record ProjectJson(string Project, string Stack, string Folder, int ExitCode);

internal sealed record StatusJson(string Status);

internal sealed record WholeJson(bool Deployed, string? Digest, bool HasChanges);

internal sealed record FilesJson(IEnumerable<string> Files);

internal sealed record DryRunJson(bool DryRun);

internal sealed record GroupKeyJson(string Group);

internal sealed record SideJson(string Group, string Direction);

internal sealed class ServiceJson(Service service)
{
    public string Protocol => service.Protocol.ToString();
    public int? FromPort => service.FromPort;
    public int? ToPort => service.ToPort;
}

internal sealed record PeerJson(string PeerKind, string Peer)
{
    public static string NameOf(PeerKind kind) => JsonNamingPolicy.CamelCase.ConvertName(kind.ToString());
}

/// <summary>A rule as the cause of something: its resource and its place.</summary>
internal sealed record RowJson(string Resource)
{
    public static JsonFields Of(PlannedRule rule) => new(new RowJson(rule.Resource), new PlaceJson(rule.Location));

    public static JsonFields Of(Rule rule) =>
        new(
            new SideJson(rule.Group, rule.Direction.Name()),
            new ServiceJson(rule.Service),
            new PeerJson(PeerJson.NameOf(rule.Peer.Kind), rule.Peer.ToString())
        );
}

/// <summary>What a row accepts, and until when it is wanted.</summary>
internal sealed class TermsJson(RuleSpec row)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public IReadOnlyDictionary<string, string>? Waivers =>
        row.Waivers.Count == 0 ? null : row.Waivers.ToDictionary(waiver => waiver.Key.Name(), waiver => waiver.Value);

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public DateOnly? Expires => row.Expires;
}

internal sealed record BlockersJson(IEnumerable<BlockerJson> Blockers)
{
    public static BlockersJson Of(IEnumerable<Blocker> all) => new(all.Select(blocker => new BlockerJson(blocker)));
}

internal sealed class BlockerJson(Blocker blocker)
{
    public string Kind => blocker.Kind.ToString().ToLowerInvariant();
    public string? Resource => blocker.Resource;
    public string Message => blocker.Message;
    public string Fix => blocker.Fix;
}

internal sealed record NotComparedJson(IEnumerable<string> NotCompared);

internal sealed record DriftJson(IEnumerable<JsonFields> Differences, IEnumerable<JsonFields> Foreign);

internal sealed record DifferenceJson(string Kind, bool Traffic, string Message)
{
    public static JsonFields Of(Difference found) =>
        new(
            new DifferenceJson(found.KindName, found.IsTraffic, found.Message),
            found.Rule is { } rule ? RowJson.Of(rule) : new GroupKeyJson(found.Group),
            new LiveIdJson(found.LiveId),
            new PlaceJson(found.Location),
            new StrayJson(found.Row, found.Revoke),
            found.Keep is null ? null : new KeepJson(found.Keep.File, found.Keep.Line),
            found.Cause is null ? null : new CauseJson(found.Cause)
        );
}

internal sealed record KeepJson(string? KeepIn, string KeepRow);

internal sealed record CauseJson(string Cause);

internal sealed record BreachesJson(IEnumerable<DiagnosticJson> Breaches);

internal sealed record LiveIdJson(string? LiveId);

internal sealed record StrayJson(string? CsvRow, string? Revoke);
