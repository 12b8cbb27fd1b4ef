using System.Collections.ObjectModel;
using System.Globalization;
using System.Text.Json;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>The fields of a row that are no part of what it allows.</summary>
internal sealed record Labels(
    string? Name,
    string? Description,
    IReadOnlyDictionary<string, string> Tags,
    DateOnly? Expires,
    IReadOnlyDictionary<Finding, string> Waivers
);

/// <summary>Reads <see cref="Labels"/>.</summary>
internal sealed class LabelReader(Variables variables)
{
    public Labels Read(Row row)
    {
        string? Text(Field field) => row[field] is { } text ? variables.Fill(text, row.Location) : null;
        string? name = Text(Field.Name);
        return new Labels(
            name,
            Text(Field.Description) ?? (row.Context.NameDescribes ? name : null),
            row[Field.Tags] is { } tags ? variables.Fill(Tags(tags), row.Location) : TagSet.Empty,
            row[Field.Expires] is { } date ? Date(date) : null,
            row[Field.Waive] is { } waivers ? Waivers(waivers) : ReadOnlyDictionary<Finding, string>.Empty
        );
    }

    private static Dictionary<string, string> Tags(string text)
    {
        var bad = new InputException(
            Codes.Tags,
            $"{Wording.Quote(text)} is not a list of tags: write 'team=web; env=dev' or a JSON object of strings, "
                + "with each key once"
        );
        var tags = new Dictionary<string, string>();
        try
        {
            using var json = text.StartsWith('{') ? JsonDocument.Parse(text) : null;
            var pairs = json?.RootElement.EnumerateObject()
                .Select(tag => new[] { tag.Name, tag.Value.GetString() ?? "" })
                ?? text.Split([';', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                    .Select(pair => pair.Split('=', 2, StringSplitOptions.TrimEntries));
            return pairs.All(pair => pair.Length == 2 && tags.TryAdd(pair[0], pair[1])) ? tags : throw bad;
        }
        catch (Exception problem) when (problem is JsonException or InvalidOperationException or ArgumentException)
        {
            throw bad;
        }
    }

    private static DateOnly Date(string text) =>
        Readings(text.Split(' ', 'T')[0], "yyyy-M-d", "yyyy/M/d", "d.M.yyyy", "M.d.yyyy", "d/M/yyyy", "M/d/yyyy")
            .Union(
                Readings(
                    text.Replace(",", "", StringComparison.Ordinal).Replace('-', ' '),
                    "d MMM yyyy",
                    "d MMMM yyyy",
                    "MMM d yyyy",
                    "MMMM d yyyy"
                )
            )
            .ToList()
            is [var day]
            ? day
            : throw new InputException(
                Codes.Review,
                $"{Wording.Quote(text)} is not a valid, unambiguous date: write it as YYYY-MM-DD"
            );

    private static IEnumerable<DateOnly> Readings(string text, params string[] forms) =>
        forms.SelectMany(form =>
            DateOnly.TryParseExact(text, form, CultureInfo.InvariantCulture, DateTimeStyles.None, out var day)
                ? [day]
                : Array.Empty<DateOnly>()
        );

    private static Dictionary<Finding, string> Waivers(string text)
    {
        var waivers = new Dictionary<Finding, string>();
        Finding? last = null;
        foreach (
            string part in text.Split(
                [';', '\n'],
                StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
            )
        )
        {
            string[] halves = part.Split(':', 2, StringSplitOptions.TrimEntries);
            if (last is { } previous && Findings.Find(halves[0]) is null)
            {
                waivers[previous] += $"; {part}";
                continue;
            }

            last = Findings.Parse(halves[0]);
            waivers[last.Value] = halves is [_, { Length: > 0 } reason]
                ? reason
                : throw new InputException(
                    Codes.Review,
                    $"a waiver needs a reason: write '{halves[0]}: why it is accepted'"
                );
        }

        return waivers;
    }
}
