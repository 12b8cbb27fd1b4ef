using System.Text.Json;
using Infra.Core.Planning;

namespace Infra.Cli.Output;

/// <summary>The JSON forms that several commands share. Users' programs read these fields.</summary>
internal static class JsonWriting
{
    public static void WriteList<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeFields)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
            if (json.BytesPending > 1 << 16)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }

    public static void WriteTexts(this Utf8JsonWriter json, string name, IEnumerable<string> items)
    {
        json.WriteStartArray(name);
        foreach (string item in items)
        {
            json.WriteStringValue(item);
        }

        json.WriteEndArray();
    }

    public static void WriteTags(this Utf8JsonWriter json, IReadOnlyDictionary<string, string> tags)
    {
        json.WriteStartObject("tags");
        foreach (var (key, value) in tags)
        {
            json.WriteString(key, value);
        }

        json.WriteEndObject();
    }

    public static void WriteOptional(this Utf8JsonWriter json, string name, int? value)
    {
        if (value is int number)
        {
            json.WriteNumber(name, number);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void WriteDiagnostic(this Utf8JsonWriter json, Diagnostic diagnostic)
    {
        json.WriteString("code", diagnostic.Code);
        json.WriteString("severity", diagnostic.SeverityName);
        json.WriteString("message", diagnostic.Message);
        json.WriteLocation(diagnostic.Location);
    }

    public static void WriteLocation(this Utf8JsonWriter json, Location? location)
    {
        json.WriteString("file", location?.File);
        json.WriteOptional("line", location?.Line);
        if (location?.Sheet is { } sheet)
        {
            json.WriteString("sheet", sheet);
        }
    }

    public static void WriteService(this Utf8JsonWriter json, Service service)
    {
        json.WriteString("protocol", service.Protocol.ToString());
        json.WriteOptional("fromPort", service.FromPort);
        json.WriteOptional("toPort", service.ToPort);
    }

    public static void WritePeer(this Utf8JsonWriter json, PeerKind kind, string peer)
    {
        json.WriteString(
            "peerKind",
            kind switch
            {
                PeerKind.Ipv4 => "ipv4",
                PeerKind.Ipv6 => "ipv6",
                PeerKind.PrefixList => "prefixList",
                PeerKind.Group => "group",
                PeerKind.ExternalGroup => "externalGroup",
                _ => "unknown",
            }
        );
        json.WriteString("peer", peer);
    }

    public static void WriteRule(this Utf8JsonWriter json, Rule rule)
    {
        json.WriteString("group", rule.Group);
        json.WriteString("direction", rule.Direction.Name());
        json.WriteService(rule.Service);
        json.WritePeer(rule.Peer.Kind, rule.Peer.Value);
    }

    /// <summary>A rule as the cause of something: its resource and its place.</summary>
    public static void WriteRow(this Utf8JsonWriter json, PlannedRule rule)
    {
        json.WriteString("resource", rule.Resource);
        json.WriteLocation(rule.Location);
    }
}
