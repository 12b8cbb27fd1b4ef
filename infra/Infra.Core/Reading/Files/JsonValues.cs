using System.Text;
using System.Text.Json;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Files;

/// <summary>Builds values from JSON, each with its line.</summary>
internal sealed class JsonValues(byte[] bytes, string path)
{
    private int line = 1,
        counted,
        values;

    public static Setting Parse(string text, string path)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        var reader = new Utf8JsonReader(
            bytes,
            new JsonReaderOptions
            {
                MaxDepth = Limits.YamlDepth + 1,
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
            }
        );
        var file = new JsonValues(bytes, path);
        try
        {
            var root =
                !string.IsNullOrWhiteSpace(text) && reader.Read()
                    ? file.Value(ref reader)
                    : new Setting(new Location(path, 1));

            // This refuses anything after the first value.
            return root.IsNull || !reader.Read() ? root : throw new JsonException();
        }
        catch (Exception problem) when (problem is JsonException or InvalidOperationException)
        {
            throw new InputException(
                Codes.Syntax,
                "this is not valid JSON, or it is cut off: check the quotes, commas and brackets",
                new Location(path, (int?)(problem as JsonException)?.LineNumber + 1 ?? file.line)
            );
        }
    }

    private Location Place(ref Utf8JsonReader reader)
    {
        line += bytes.AsSpan(counted..(int)reader.TokenStartIndex).Count((byte)'\n');
        counted = (int)reader.TokenStartIndex;
        return new Location(path, line);
    }

    private Setting Value(ref Utf8JsonReader reader)
    {
        var value = new Setting(Place(ref reader));
        ValueLimits.Check(reader.CurrentDepth, ++values, value.Location);
        switch (reader.TokenType)
        {
            case JsonTokenType.StartArray:
                var items = new List<Setting>();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    items.Add(Value(ref reader));
                }

                return value with
                {
                    Items = items,
                };
            case JsonTokenType.StartObject:
                var entries = new List<Entry>();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    var (key, place) = (reader.GetString()!, Place(ref reader));
                    reader.Read();
                    entries.Add(new Entry(key, place, Value(ref reader)));
                }

                return value with
                {
                    Entries = entries,
                };
            case JsonTokenType.Null:
                return value;
            default:
                return value with
                {
                    Scalar =
                        reader.TokenType == JsonTokenType.String
                            ? reader.GetString()
                            : Encoding.UTF8.GetString(reader.ValueSpan),
                };
        }
    }
}
