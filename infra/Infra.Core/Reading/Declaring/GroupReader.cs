using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>Reads whose rules a row gives: a key, or a name and ID as the AWS console lists them.</summary>
internal sealed class GroupReader(Gathered gathered, Variables variables, PeerReader peers, DiagnosticBag diagnostics)
{
    private readonly Dictionary<string, string> exportedIds = [];

    private readonly Dictionary<string, string> longKeys = [];

    // Most rows repeat the group of the row above, so each text is read once.
    private readonly Dictionary<string, IReadOnlyList<string>> keysByText = [];

    /// <summary>Groups of one name, as in several VPCs, get the start of their ID in their key, or all of it.</summary>
    public void Survey(IEnumerable<Row> rows)
    {
        var named = rows.Where(row => row[Field.Group] is not null && AwsId.Is("sg", row[Field.GroupId]))
            .GroupBy(row => Key.From(row[Field.Group]!), row => row[Field.GroupId]!);
        foreach (var same in named.Where(ids => ids.Distinct().Count() > 1))
        {
            var byStart = same.Distinct().ToLookup(id => id[3..11]);
            foreach (string id in same)
            {
                longKeys[id] = $"{same.Key}-{(byStart[id[3..11]].Count() == 1 ? id[3..11] : id[3..])}";
            }
        }
    }

    public IReadOnlyList<string> Read(Row row)
    {
        if ((row[Field.GroupId] ?? row[Field.Group]) is { } id && AwsId.Is("sg", id))
        {
            return [peers.AdoptedKey(id) ?? Exported(id, row[Field.Group] ?? id, row.Location)];
        }

        string text = row[Field.Group] ?? KeyInIdColumn(row) ?? row.Context.Group ?? throw NoGroup();
        if (!keysByText.TryGetValue(text, out var keys))
        {
            keys = [.. variables.Expand(text).SelectMany(Words.SplitGroups).Distinct().Select(Key.Parse)];
            keysByText[text] = keys;
        }

        return keys.Count > 0 ? keys : throw NoGroup();
    }

    private static InputException NoGroup() =>
        new(Codes.Key, "the row has no group: write the key in every row, even if it repeats");

    // A file that fed Terraform has a key there, or the variable for the group's ID.
    private string? KeyInIdColumn(Row row)
    {
        string? text = row[Field.GroupId];
        if (
            text is not null
            && Variables.NameIn(text) is { } name
            && name.EndsWith(VariableNames.GroupSuffix, StringComparison.Ordinal)
            && variables.Find(name) is null
        )
        {
            return name[..^VariableNames.GroupSuffix.Length];
        }

        return text?.Contains('.') == true ? null : text;
    }

    // The console lists AWS names, which are free text and repeat between VPCs.
    private string Exported(string id, string name, Location place)
    {
        string key = longKeys.GetValueOrDefault(id) ?? Key.From(name);
        if (exportedIds.GetValueOrDefault(key, id) != id || gathered.ExportedKeys.GetValueOrDefault(id, key) != key)
        {
            throw new InputException(
                Codes.Key,
                $"the group {Wording.Quote(name)} has the ID {id} here, and another row pairs that name or ID "
                    + "differently: give each group one name of its own"
            );
        }

        if (exportedIds.TryAdd(key, id))
        {
            diagnostics.Warn(
                Codes.NotAdopted,
                place,
                $"the rows of {id} make a new group, '{key}'. If other code owns {id}, add them to it with 'groups: "
                    + $"{{ KEY: {{ id: {id} }} }}'. To manage it here, run 'sgctl adopt --group-id {id}'"
            );
        }

        return gathered.ExportedKeys[id] = key;
    }

    /// <summary>Null where the row's group cannot be read. It is for a row that has an error already.</summary>
    public IReadOnlyList<string>? TryRead(Row row) => Failure.AsDefault(() => Read(row));
}
