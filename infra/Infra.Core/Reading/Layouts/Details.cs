using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Layouts;

/// <summary>Applies each <see cref="Detail"/> of an entry.</summary>
internal static class Details
{
    /// <summary>The rows, with its account before each peer that has one.</summary>
    /// <param name="rows">The file's rows.</param>
    /// <param name="variables">What stands beside them in a file of variables.</param>
    /// <param name="file">Has the entry.</param>
    /// <param name="groups">Takes the names, descriptions and VPCs.</param>
    public static IEnumerable<Row> Apply(
        IEnumerable<Row> rows,
        IEnumerable<Variable> variables,
        FileReading file,
        List<GroupSpec> groups
    )
    {
        if (!file.Source.Columns.Values.Any(target => Detail.Parse(target) is not null))
        {
            return rows;
        }

        var all = rows.ToList();
        var inColumns =
            from row in all
            from cell in row.Cells
            where cell.Field is Field.NameOfGroup or Field.DescriptionOfGroup or Field.VpcOfGroup
            from key in RowGroups.Of(row)
            select new Said(key, file.Entry.DetailOf(cell.Label) ?? new(cell.Field, null), cell.Text, row.Location);
        var keys = all.SelectMany(RowGroups.Of).Distinct().ToList();
        var inVariables =
            from variable in variables
            let detail = variable.DetailIn(file.Entry)
            where detail is not null
            from key in KeysOf(detail, keys, variable)
            select new Said(key, detail, variable.Entry.Value.Text(), variable.Entry.Location);
        groups.AddRange(
            inColumns
                .Concat(inVariables)
                .Where(said => (said.Detail.Group ?? said.Key) == said.Key)
                .DistinctBy(said => (said.Key, said.Detail, said.Text))
                .Select(said => said.AsGroup())
        );
        var ownIds = all.Select(row => row[Field.GroupId]).ToHashSet();
        return all.ConvertAll(row => WithAccount(row, ownIds));
    }

    private static List<string> KeysOf(Detail detail, List<string> keys, Variable variable) =>
        detail.Field != Field.AccountOfPeer && (detail.Group is null || keys.Contains(detail.Group))
            ? keys
            : throw new InputException(
                Codes.Setting,
                $"'columns' gives {Wording.Quote(variable.Label)} to no group of this file: use {Wording.List(keys)}",
                variable.Entry.Location
            );

    // An export names its own groups by ID too.
    private static Row WithAccount(Row row, HashSet<string?> ownIds)
    {
        if (row[Field.AccountOfPeer] is not { } account)
        {
            return row;
        }

        string InAccount(string peer) => AwsId.Is("sg", peer) && !ownIds.Contains(peer) ? $"{account}/{peer}" : peer;
        Cell Completed(Cell cell) =>
            cell.Field.IsPeer() && cell.Text.Contains("sg-", StringComparison.Ordinal)
                ? cell with { Text = string.Join(';', Words.Split(cell.Text).Select(InAccount)) }
                : cell;
        return row with { Cells = row.Cells.ConvertAll(Completed) };
    }

    private sealed record Said(string Key, Detail Detail, string Text, Location Place)
    {
        public GroupSpec AsGroup() =>
            new(Key, Place)
            {
                Name = Detail.Field == Field.NameOfGroup ? Text : null,
                Description = Detail.Field == Field.DescriptionOfGroup ? Text : null,
                VpcId = Detail.Field == Field.VpcOfGroup ? Text : null,
            };
    }
}
