using Infra.Core.Planning;
using Infra.Stacks.Live;
using Infra.Terraform.State;

namespace Infra.Terraform.Adoption;

/// <summary>
/// Decides which key each adopted group has. A changed import ID makes Pulumi delete the old resource, and an ID
/// under two names is deleted with either, so both are refused here.
/// </summary>
internal sealed class KeyMatcher(PlanContext context, List<PlannedGroup> declared, LiveValues values)
{
    /// <summary>The keys by group ID.</summary>
    public Dictionary<string, string> Match(List<Candidate> candidates, AdoptRequest request)
    {
        var chosen = request.Keys;
        var modules = request.Groups.ToLookup(resource => Address.Module(resource.Address));
        var adoptedKeys = context.Adopted.ToDictionary(group => group.Value.Id, group => group.Key);
        var deployed = Deployed();
        var keys = new Dictionary<string, string>();
        var wishes = new Dictionary<string, List<string>>();
        foreach (var (group, resource) in candidates)
        {
            string? wanted = chosen.TryGetValue(group.Id, out string? text) ? Key.Parse(text) : null;
            string? held = adoptedKeys.GetValueOrDefault(group.Id) ?? deployed.GetValueOrDefault(group.Id);
            if (held is not null && wanted is not null && wanted != held)
            {
                Conflict(
                    $"{group.Id} is already the group '{held}', and one ID cannot have two keys: to call it "
                        + $"'{wanted}', use 'renamedFrom'"
                );
            }

            if ((held ?? wanted) is { } key)
            {
                keys[group.Id] = key;
            }
            else
            {
                wishes[group.Id] = GroupKeys.ShortCandidates(group, resource, modules);
                PreferDeclared(group, wishes[group.Id]);
            }
        }

        var formerKeys = declared.SelectMany(group =>
            group.ExistingId is null ? group.Aliases : [group.Key, .. group.Aliases]
        );
        foreach (var (id, key) in GroupKeys.Assign(wishes, keys.Values.Concat(formerKeys).Concat(adoptedKeys.Values)))
        {
            keys[id] = key;
        }

        var holders = adoptedKeys
            .Concat(deployed)
            .Concat(keys)
            .Distinct()
            .ToLookup(pair => pair.Value, pair => pair.Key);
        foreach (var (id, key) in keys.Where(pair => holders[pair.Value].First() != pair.Key))
        {
            Conflict(
                $"the key '{key}' belongs to {holders[key].First()}, and giving it {id} would delete that group: "
                    + $"choose another with --key {id}=KEY"
            );
        }

        return keys;
    }

    // Where the team had a file before, its key for the group comes first.
    private void PreferDeclared(LiveGroup group, List<string> wishes)
    {
        var free = declared.FindAll(own => own.KnownId is null);
        string? named = free.Find(own => own.Name == group.Name)?.Key;
        if ((named ?? wishes.Find(wish => free.Exists(own => own.Key == wish))) is { } key)
        {
            wishes.Insert(0, key);
        }
    }

    /// <summary>The keys of the live groups that have the name and VPC of a declared group, by ID.</summary>
    public Dictionary<string, string> Deployed()
    {
        var keys = new Dictionary<string, string>();
        foreach (var group in declared.Where(group => group.KnownId is null))
        {
            if (values.GroupNamed(group.Name, group.VpcId) is { } match)
            {
                keys.TryAdd(match.Id, group.Key);
            }
        }

        return keys;
    }

    private void Conflict(string message) => context.Diagnostics.Error(Codes.ImportConflict, null, message);
}
