using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Infra.Core.Reading.Files;

/// <summary>Reads and writes JSON files.</summary>
internal static class JsonFile
{
    public static JsonWriterOptions WriterOptions =>
        new()
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };

    /// <summary>
    /// Parses a file and hands its root to a reader. No error quotes the content, since a state holds secrets.
    /// </summary>
    /// <param name="bytes">The content, in any encoding. <see cref="TextFile.ToUtf8"/> before this warns of a code
    /// page.</param>
    /// <param name="path">The name for messages.</param>
    /// <param name="expected">What the file should be, for messages.</param>
    /// <param name="read">Takes what it needs. The document is gone afterwards.</param>
    public static T Read<T>(byte[] bytes, string path, string expected, Func<JsonElement, T> read)
    {
        bytes = TextFile.ToUtf8(bytes, path, new DiagnosticBag());

        if (bytes.AsSpan().Trim(" \t\n"u8).IsEmpty)
        {
            throw new InputException(Codes.EmptyFile, $"the file is empty: give {expected}", new Location(path));
        }

        try
        {
            using var document = JsonDocument.Parse(bytes, new JsonDocumentOptions { MaxDepth = Limits.JsonDepth });
            return read(document.RootElement);
        }
        catch (JsonException problem)
        {
            var place = new Location(path, (int?)problem.LineNumber + 1);
            throw problem.Message.Contains("depth of", StringComparison.Ordinal)
                ? Limits.Exceeded("levels of nesting", Limits.JsonDepth, $"give {expected}", place)
                : new InputException(Codes.Syntax, $"this is not valid JSON, or it is cut off: give {expected}", place);
        }
        catch (Exception problem) when (problem is InvalidOperationException or KeyNotFoundException or FormatException)
        {
            // JsonElement throws these where a value is missing or has another type than the format gives it.
            throw WrongKind(path, expected);
        }
        catch (InputException problem) when (problem.Location is null)
        {
            throw new InputException(problem.Code, problem.Message, new Location(path));
        }
    }

    public static InputException WrongKind(string path, string expected) =>
        new(Codes.Syntax, $"the JSON does not have the expected form: give {expected}", new Location(path));

    public static string Format(JsonNode node)
    {
        using var buffer = new MemoryStream();
        using (var writer = new Utf8JsonWriter(buffer, WriterOptions))
        {
            node.WriteTo(writer);
        }

        return Encoding.UTF8.GetString(buffer.GetBuffer(), 0, (int)buffer.Length) + "\n";
    }

    public static JsonObject ToJson(this IEnumerable<KeyValuePair<string, string>> map) =>
        new(map.Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)entry.Value)));

    public static JsonArray ToJson(this IEnumerable<string> items) => [.. items.Select(item => (JsonNode)item)];

    /// <summary>The object without its null properties.</summary>
    public static JsonObject WithoutNulls(this JsonObject json)
    {
        foreach (string name in json.Where(property => property.Value is null).Select(p => p.Key).ToList())
        {
            json.Remove(name);
        }

        return json;
    }

    /// <summary>A property's value, or null where it is absent or null.</summary>
    public static JsonElement? Child(this JsonElement parent, string name) =>
        parent.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    /// <summary>A scalar property as text, or null where it is absent, null or empty.</summary>
    public static string? Text(this JsonElement parent, string name) =>
        parent.Child(name) switch
        {
            null => null,
            { ValueKind: JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False } value =>
                value.GetRawText(),
            { } value => value.GetString() is { Length: > 0 } text ? text : null,
        };

    public static string RequiredText(this JsonElement parent, string name) =>
        parent.Text(name) ?? throw new KeyNotFoundException(name);

    public static bool Flag(this JsonElement parent, string name) =>
        parent.Child(name)?.ValueKind == JsonValueKind.True || parent.Text(name) == "true";

    public static int? Number(this JsonElement parent, string name) =>
        parent.Text(name) is { } text
            ? int.TryParse(text, System.Globalization.CultureInfo.InvariantCulture, out int number)
                ? number
                : throw new FormatException(name)
            : null;

    public static IEnumerable<JsonElement> Items(this JsonElement parent, string name) =>
        parent.Child(name) is { } list ? list.EnumerateArray() : [];

    public static IEnumerable<JsonProperty> Properties(this JsonElement parent, string name) =>
        parent.Child(name) is { } map ? map.EnumerateObject() : [];

    public static IReadOnlyDictionary<string, string> TextMap(this JsonElement parent, string name) =>
        TagSet.Merge(
            parent.Properties(name).Select(entry => KeyValuePair.Create(entry.Name, entry.Value.GetString() ?? ""))
        );
}
