using System.Text.Json;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>Turns a value as Pulumi gives it into a setting.</summary>
internal static class ResolvedValue
{
    /// <summary>A value in JSON text, as <c>pulumi config set</c> without <c>--path</c> stores it.</summary>
    public static Setting Unquote(Setting value) =>
        value.Scalar is ['{' or '[', ..] text ? Overlay(text, null, value.Location, value.IsSecret) : value;

    /// <summary>It has the lines of the file's value wherever the two have one shape.</summary>
    public static Setting Overlay(string text, Setting? written, Location place, bool isSecret)
    {
        try
        {
            using var json = text is ['{' or '[', ..] ? JsonDocument.Parse(text) : null;
            return json is null
                ? Scalar(text, written, place, isSecret)
                : Overlay(json.RootElement, written, place, isSecret);
        }
        catch (JsonException)
        {
            return Scalar(text, written, place, isSecret);
        }
    }

    private static Setting Overlay(JsonElement value, Setting? written, Location place, bool isSecret)
    {
        place = written?.Location ?? place;
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                var own = written?.Entries?.ToDictionary(entry => entry.Key) ?? [];
                var entries = value
                    .EnumerateObject()
                    .DistinctBy(key => key.Name)
                    .Select(key =>
                    {
                        var entry = own.GetValueOrDefault(key.Name);
                        var line = entry?.Location ?? place;
                        return new Entry(key.Name, line, Overlay(key.Value, entry?.Value, line, isSecret))
                        {
                            IsMerged = entry?.IsMerged == true,
                        };
                    });
                return new Setting(place) { Entries = [.. entries] };
            case JsonValueKind.Array:
                return new Setting(place)
                {
                    Items =
                    [
                        .. value
                            .EnumerateArray()
                            .Select(
                                (item, index) =>
                                    Overlay(item, written?.Items?.ElementAtOrDefault(index), place, isSecret)
                            ),
                    ],
                };
            case JsonValueKind.Null:
                return new Setting(place);
            default:
                return Scalar(
                    value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText(),
                    written,
                    place,
                    isSecret
                );
        }
    }

    // Pulumi marks a whole key as secret. A value that stands in the file in plain text is not the reason.
    private static Setting Scalar(string text, Setting? written, Location place, bool isSecret) =>
        written?.Scalar is { } typed && IsRespelling(typed, text) ? written
        : written is { IsNull: true } && text == "" ? written
        : new Setting(written?.Location ?? place)
        {
            Scalar = text,
            IsSecret = isSecret || written?.Ciphertext != null,
            Ciphertext = written?.Ciphertext,
        };

    // Pulumi's YAML reader turns 010 into 8, 1.10 into 1.1 and dates into times. We judge what the user typed.
    private static bool IsRespelling(string typed, string resolved)
    {
        static double? Number(string text) =>
            double.TryParse(text, System.Globalization.CultureInfo.InvariantCulture, out double n) ? n : null;
        return typed.Equals(resolved, StringComparison.OrdinalIgnoreCase)
            || (
                Number(resolved) is double number
                && (Number(typed) == number || typed.TrimStart('-', '+') is ['0', not '.', ..] || typed.Contains('_'))
            )
            || (
                resolved.StartsWith(typed, StringComparison.Ordinal)
                && resolved.AsSpan(typed.Length) is [' ' or 'T', '0', '0', ':', ..]
            );
    }
}
