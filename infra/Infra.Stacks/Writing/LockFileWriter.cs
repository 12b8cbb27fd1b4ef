using System.Text.Json.Nodes;
using Infra.Core.Reading.Files;
using Infra.Core.Reading.Settings;
using Infra.Core.Spec;

namespace Infra.Stacks.Writing;

/// <summary>Writes what <see cref="LockFile"/> reads.</summary>
internal static class LockFileWriter
{
    /// <summary>Records the IDs of another stack's group. Those that are not deployed yet are left out.</summary>
    public static void AddPeer(this LockFile file, string name, GroupIds ids)
    {
        var deployed = Enumerable.Range(0, ids.Count).Where(i => !RemoteGroup.IsInPlaceOfId(ids[i])).ToList();
        if (deployed.Count > 0)
        {
            file.Lookups[name] = new($"group {name}", deployed.ConvertAll(i => ids[i]))
            {
                Keys = ids.Keys?.Count == ids.Count ? deployed.ConvertAll(i => ids.Keys[i]) : null,
            };
        }
    }

    public static string Format(this LockFile file)
    {
        var lookups = new JsonObject();
        foreach (var (name, locked) in file.Lookups)
        {
            lookups[name] = new JsonObject
            {
                ["query"] = locked.Query,
                ["values"] = locked.Values.ToJson(),
                ["keys"] = locked.Keys?.ToJson(),
            }.WithoutNulls();
        }

        var lists = new JsonObject();
        foreach (var (id, list) in file.Lists)
        {
            lists[id] = new JsonObject { ["weight"] = list.MaxEntries, ["ipv6"] = list.IsIpv6 };
        }

        var root = new JsonObject
        {
            ["version"] = LockFile.Version,
            ["region"] = file.Region,
            ["lookups"] = lookups,
            ["prefixLists"] = lists.Count == 0 ? null : lists,
        };
        return JsonFile.Format(root.WithoutNulls());
    }
}
