using System.Text.Json;
using System.Text.Json.Serialization;
using Infra.Core.Reading.Files;

namespace Infra.Cli.Json;

/// <summary>
/// One JSON object with the properties of several records, in their order. The documents share parts, such as a rule
/// and a place, and have them side by side.
/// </summary>
/// <param name="parts">Records of <see cref="Documents"/>, other fields, or null for none.</param>
[JsonConverter(typeof(Converter))]
internal sealed class JsonFields(params object?[] parts)
{
    public void WriteTo(Stream output)
    {
        // The writer hands over its bytes after each nested value, which is three times a rule.
        var buffered = new BufferedStream(output, 1 << 16);
        using (var json = new Utf8JsonWriter(new PassingBuffer(buffered), JsonFile.WriterOptions))
        {
            WriteObject(json);
        }

        buffered.Write("\n"u8);
        buffered.Flush();
    }

    private void WriteObject(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        WriteParts(json);
        json.WriteEndObject();
    }

    private void WriteParts(Utf8JsonWriter json)
    {
        foreach (object part in parts.OfType<object>())
        {
            switch (part)
            {
                case JsonFields inner:
                    inner.WriteParts(json);
                    break;
                case PlanJson plan:
                    json.WritePropertyName("groups");
                    CommonLists.Default.IEnumerableGroupJson.SerializeHandler!(json, plan.Groups);
                    json.WritePropertyName("rules");
                    CommonLists.Default.IEnumerablePlannedRuleJson.SerializeHandler!(json, plan.Rules);
                    break;
                case DiagnosticsJson all:
                    json.WritePropertyName("diagnostics");
                    CommonLists.Default.IEnumerableDiagnosticJson.SerializeHandler!(json, all.Diagnostics);
                    break;
                case EmptyList empty:
                    json.WriteStartArray(empty.Name);
                    json.WriteEndArray();
                    break;
                default:
                    WriteProperties(json, part);
                    break;
            }
        }
    }

    private static void WriteProperties(Utf8JsonWriter json, object record)
    {
        foreach (var property in Documents.Default.Options.GetTypeInfo(record.GetType()).Properties)
        {
            object? value = property.Get!(record);
            if (property.ShouldSerialize?.Invoke(record, value) != false)
            {
                json.WritePropertyName(property.Name);
                JsonSerializer.Serialize(json, value, property.Options.GetTypeInfo(property.PropertyType));
            }
        }
    }

    internal sealed class Converter : JsonConverter<JsonFields>
    {
        public override JsonFields Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, JsonFields value, JsonSerializerOptions options) =>
            value.WriteObject(writer);
    }
}

/// <summary>A field that stays when a command fails.</summary>
internal sealed record EmptyList(string Name);

/// <summary>Writes a text that is JSON already as it is.</summary>
internal sealed class RawJson : JsonConverter<string>
{
    public override string Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException();

    public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
        writer.WriteRawValue(value);
}
