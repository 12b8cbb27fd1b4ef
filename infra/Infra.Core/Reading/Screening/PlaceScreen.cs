using System.Text.RegularExpressions;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Screening;

/// <summary>
/// Keeps the rows of two environments, accounts, regions or VPCs out of one group. Each cell that may name a place is
/// compared with the one in the group's first row. What a difference means depends on the <see cref="Certainty"/>.
/// </summary>
internal sealed partial class PlaceScreen(FileReading file)
{
    private const string Sheet = "the sheet";
    private readonly Dictionary<(Series Series, string Group), Seen> firsts = [];
    private readonly OrderedDictionary<Series, (string Reason, Location Place)> clashes = [];
    private readonly HashSet<string> notPlaces = [],
        reported = [];

    /// <summary>How sure it is that a cell names a place.</summary>
    private enum Certainty
    {
        /// <summary>As for anything under <c>env</c>, or a VPC's ID under any header. An error.</summary>
        Certain,

        /// <summary>As for <c>prod</c> under <c>tier</c>. An error if the column has no other kind of value.</summary>
        Likely,

        /// <summary>As for <c>Finance</c> under <c>account</c>, or <c>prod-eu</c> under <c>tier</c>.</summary>
        Possible,
    }

    public bool Accepts(Row row)
    {
        bool accepts = true;
        if (row.Location.Sheet is { } sheet && Vocabulary.EnvironmentIn(sheet) is { } environment)
        {
            // 'Prod ingress' and 'Prod egress' are of one place. 'Prod EU' and 'Prod US' may not be.
            accepts = IsSame(row, new(Sheet, Certainty.Certain), environment, sheet);
            IsSame(row, new(Sheet, Certainty.Possible), Vocabulary.AsPlace(Names.OwnerIn(sheet)), sheet);
        }

        foreach (var (field, label, text) in row.Cells)
        {
            if (field != Field.Unknown || Vocabulary.IsEverywhere(text) || Names.SpeaksOfPeer(label))
            {
                continue;
            }

            if (CertaintyOf(label, text) is not { } certainty)
            {
                notPlaces.Add(label);
                continue;
            }

            accepts &= IsSame(row, new(label, certainty), Vocabulary.AsPlace(text), text);

            // So that 'prod' is compared with 'prod-eu' too.
            IsSame(row, new(label, Certainty.Possible), Vocabulary.AsPlace(text), text);
        }

        return accepts;
    }

    public void Finish()
    {
        foreach (var ((label, certainty), (reason, place)) in clashes.OrderBy(clash => clash.Key.Certainty))
        {
            // Under a header that we do not know, it takes a whole column of places.
            if (!notPlaces.Contains(label) && reported.Add(label))
            {
                var severity = certainty == Certainty.Likely ? Severity.Error : Severity.Warning;
                file.Doubt(label, severity, place, new(Codes.AllowsMore, reason));
            }
        }
    }

    private static Certainty? CertaintyOf(string label, string text)
    {
        bool namesEnvironment = Vocabulary.EnvironmentIn(text) is not null;
        if (AwsId.Is("vpc", text))
        {
            return Certainty.Certain;
        }

        if (Vocabulary.NamesPlace(label))
        {
            bool isCertain =
                namesEnvironment || Words.NameHas(label, "vpc env environment") || AccountOrRegion().IsMatch(text);
            return isCertain ? Certainty.Certain : Certainty.Possible;
        }

        if (!namesEnvironment || text.Contains(' '))
        {
            return null;
        }

        return Words.OfName(text).Length == 1 ? Certainty.Likely : Certainty.Possible;
    }

    // A flow has no group of its own, so one of its ends stands for it.
    private static string? GroupOf(Row row) =>
        row[Field.GroupId]
        ?? row[Field.Group]
        ?? row.Context.Group
        ?? new[] { row[Field.Destination], row[Field.Source] }.FirstOrDefault(end =>
            end is not null && Key.IsValid(end.ToLowerInvariant())
        );

    /// <summary>False where the row is certainly for another place. A lesser doubt waits for the end.</summary>
    private bool IsSame(Row row, Series series, string place, string text)
    {
        if (GroupOf(row) is not { } group)
        {
            return true;
        }

        var slot = (series, group.ToLowerInvariant());
        if (firsts.TryAdd(slot, new(place, text, row.Location)) || firsts[slot].Place == place)
        {
            return true;
        }

        string reason =
            $"{Wording.Quote(series.Label)} is {Wording.Quote(text)} here and {Wording.Quote(firsts[slot].Text)} at "
            + $"{firsts[slot].Location}, but all rows of {Wording.Quote(group)} go to one group";
        if (series.Certainty != Certainty.Certain)
        {
            clashes.TryAdd(series, (reason, row.Location));
            return true;
        }

        const string Fix = "give the groups different keys";
        file.Doubt(series.Label, Severity.Error, row.Location, new(Codes.AllowsMore, reason), Fix);
        reported.Add(series.Label);
        return false;
    }

    [GeneratedRegex("^([0-9]{10,12}|[a-z]{2}(-[a-z]+)+-[0-9])$", RegexOptions.IgnoreCase)]
    private static partial Regex AccountOrRegion();

    /// <summary>The cells of one column that have the same certainty.</summary>
    private sealed record Series(string Label, Certainty Certainty);

    private sealed record Seen(string Place, string Text, Location Location);
}
