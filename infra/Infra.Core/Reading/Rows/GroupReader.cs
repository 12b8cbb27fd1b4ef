using Infra.Core.Spec;

namespace Infra.Core.Rows;

/// <summary>Reads whose rules a row gives: a key, or a name and ID as the AWS console lists them.</summary>
internal sealed class GroupReader(Layout layout, Variables variables, PeerReader peers, DiagnosticBag diagnostics)
{
    private readonly Dictionary<string, string> exportedIds = [];

    public List<string> Read(Row row)
    {
        if ((row[Field.GroupId] ?? row[Field.Group]) is { } id && AwsId.Is("sg", id))
        {
            return [peers.AdoptedKey(id) ?? Exported(id, row[Field.Group] ?? id, row.Location)];
        }

        return (row[Field.Group] ?? row.Context.Group) is { } text && variables.Expand(text) is { Count: > 0 } keys
            ? keys.ConvertAll(Key.Parse)
            : throw new InputException(Codes.Key, "the row has no group: give its key, also where it repeats");
    }

    // The console lists AWS names, which are free text and repeat between VPCs.
    private string Exported(string id, string name, Location place)
    {
        string key = Key.From(name);
        if (exportedIds.GetValueOrDefault(key, id) != id || layout.ExportedKeys.GetValueOrDefault(id, key) != key)
        {
            throw new InputException(
                Codes.Key,
                $"the group {Wording.Quote(name)} has the ID {id} here, and another "
                    + "row pairs that name or ID differently: give each group one name of its own"
            );
        }

        if (exportedIds.TryAdd(key, id))
        {
            diagnostics.Warn(
                Codes.NotAdopted,
                place,
                $"the rows of {id} make a new group, '{key}': to manage "
                    + $"{id} itself, run 'sgctl adopt --group-id {id}'"
            );
        }

        return layout.ExportedKeys[id] = key;
    }
}
