using System.Text.RegularExpressions;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Infer;

/// <summary>Keeps the rows of two environments, accounts, regions or VPCs out of one group.</summary>
internal sealed partial class PlaceScreen(FileReading file)
{
    private readonly Dictionary<string, Seen> firsts = [];
    private readonly OrderedDictionary<Series, Seen> clashes = [];
    private readonly HashSet<string> notPlaces = [];

    public bool Accepts(Row row)
    {
        bool accepts =
            row.Location.Sheet is not { } sheet
            || Vocabulary.EnvironmentIn(sheet) is not { } environment
            || IsSame(row, new("the sheet", true), new(environment, sheet, row.Location), isCertain: true);
        foreach (var (field, label, text) in row.Cells)
        {
            if (
                field != Field.Unknown
                || Vocabulary.IsEverywhere(text)
                || Words.NameHas(label, "peer source src destination dst referenced remote")
            )
            {
                continue;
            }

            bool isNamed = Vocabulary.NamesPlace(label);
            string? place =
                AwsId.Is("vpc", text) || (isNamed && (AccountOrRegion().IsMatch(text) || Words.NameHas(label, "vpc")))
                    ? text
                : isNamed || Words.OfName(text).Length == 1 ? Vocabulary.EnvironmentIn(text)
                : null;
            if (place is null && !isNamed)
            {
                notPlaces.Add(label);
            }
            else
            {
                accepts &= IsSame(
                    row,
                    new(label, IsKnown: place is not null),
                    new(place ?? text, text, row.Location),
                    isCertain: place is not null && (isNamed || AwsId.Is("vpc", text))
                );
            }
        }

        return accepts;
    }

    // Under a header that we do not know, it takes a whole column of environments.
    public void Finish()
    {
        foreach (var (column, clash) in clashes.Where(one => !one.Key.IsKnown || !notPlaces.Contains(one.Key.Label)))
        {
            file.Doubt(
                column.Label,
                column.IsKnown ? Severity.Error : Severity.Warning,
                clash.Location,
                new(Codes.AllowsMore, clash.Text)
            );
        }
    }

    private bool IsSame(Row row, Series column, Seen now, bool isCertain)
    {
        string? group = row[Field.GroupId]
            ?? row[Field.Group]
            ?? row.Context.Group
            ?? new[] { row[Field.Destination], row[Field.Source] }.FirstOrDefault(end =>
                end is not null && Key.IsValid(end.ToLowerInvariant())
            );
        string slot = $"{column}/{group}".ToLowerInvariant();
        if (
            group is null
            || firsts.TryAdd(slot, now)
            || firsts[slot].Place.Equals(now.Place, StringComparison.OrdinalIgnoreCase)
        )
        {
            return true;
        }

        string reason =
            $"{Wording.Quote(column.Label)} is {Wording.Quote(now.Text)} here and "
            + $"{Wording.Quote(firsts[slot].Text)} at {firsts[slot].Location}, but all rows of "
            + $"{Wording.Quote(group)} go to one group";
        if (isCertain)
        {
            file.Doubt(
                column.Label,
                Severity.Error,
                row.Location,
                new(Codes.AllowsMore, reason),
                "give the groups different keys"
            );
        }
        else
        {
            clashes.TryAdd(column, now with { Text = reason });
        }

        return !isCertain;
    }

    [GeneratedRegex("^([0-9]{10,12}|[a-z]{2}(-[a-z]+)+-[0-9])$", RegexOptions.IgnoreCase)]
    private static partial Regex AccountOrRegion();

    /// <summary>The values of a column that are known to be places, or its other values.</summary>
    private sealed record Series(string Label, bool IsKnown);

    private sealed record Seen(string Place, string Text, Location Location);
}
