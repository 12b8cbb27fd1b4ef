using System.Text;
using Infra.Core.Planning;
using Infra.Core.Planning.Traffic;
using Infra.Core.Reading.Imports;
using Infra.Core.Reading.Settings;
using Infra.Core.Spec;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Terraform.Adoption;

/// <summary>Has new rows name the groups of other stacks in the repository, where EC2 gives only their IDs.</summary>
internal sealed class SiblingNames(FileChanges files, StackSpec spec, ILiveSource live)
{
    private readonly Repository repository = Repository.Around(files.Root);

    /// <summary>The rows with names. The IDs go into the lock file, so no resource name changes.</summary>
    public List<NamedRule> In(List<NamedRule> rows)
    {
        var ids = rows.Select(row => row.Spec.Rule.Peer).Where(peer => peer.Kind == PeerKind.ExternalGroup).Distinct();
        var names = ids.Select(Named).Where(peer => peer.IsNamed).ToDictionary(peer => peer.Value);
        if (names.Count == 0)
        {
            return rows;
        }

        string path = LockFile.PathOf(spec);
        var locked = files.Exists(path) ? LockFile.Read(files, path) : new() { Region = spec.Loaded.Provider.Region };
        foreach (var peer in names.Values)
        {
            locked.AddPeer($"{peer}", new GroupIds([peer.Value]) { Keys = [peer.Remote!.Key] });
        }

        files.Write(path, Encoding.UTF8.GetBytes(locked.Format()));
        return rows.ConvertAll(row =>
            names.TryGetValue(row.Spec.Rule.Peer.Value, out var peer)
                ? row with { Spec = row.Spec with { Rule = row.Spec.Rule with { Peer = peer } } }
                : row
        );
    }

    /// <summary>An adopted rule must not stop a deployment because the other stack lacks its end.</summary>
    public void WaiveOneSided(StackSpec adopted, ImportFile imports)
    {
        if (adopted.PeerIds.Count == 0 || Planner.PlanWithoutFindings(adopted.Among(repository)).Plan is not { } plan)
        {
            return;
        }

        var check = new NeighbourCheck(plan, repository, new DiagnosticBag());
        check.Run(new Dictionary<RemoteGroup, Location>());
        foreach (var rule in check.OneSided.Where(rule => rule.ImportId is not null))
        {
            var waived = imports.Waived.GetValueOrDefault(rule.Resource) ?? [];
            imports.Waived[rule.Resource] = [.. waived, Finding.OneSided];
        }
    }

    // The name of a group that has a successor stands for two groups, and so for a rule that is not there.
    private Peer Named(Peer peer)
    {
        var found = live.Groups().FirstOrDefault(group => group.Id == peer.BareId);
        if (found is null || GroupOwners.Of(found, repository, live) is not var (owner, group))
        {
            return peer;
        }

        var name = owner.NameOf(group.Key);
        bool isLockedOtherwise = spec.PeerIds.TryGetValue($"{name}", out var ids) && !ids.SequenceEqual([peer.Value]);
        bool isPlain = owner.Spec.Name != spec.Name && owner.Holders(group.Key).Count == 1 && !peer.IsInOtherAccount;
        return isPlain && !isLockedOtherwise ? Peer.Named(name, peer.Value) : peer;
    }
}
