using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Live;

namespace Infra.Operations.Cutover.Adoption;

/// <summary>Makes short, unique keys for groups that have none yet.</summary>
internal static class GroupKeys
{
    /// <summary>The keys that would suit a group, best first. The last holds the start of its ID.</summary>
    public static List<string> Candidates(LiveGroup group, StateResource? resource)
    {
        // Modules call their one group 'this' or 'main'. The name that people know is then the module's.
        var steps = (resource?.Steps ?? [])
            .SelectMany(step => new[] { step.Name, step.Key })
            .OfType<string>()
            .Where(word => !IsGeneric(word))
            .ToList();
        int last = steps.FindLastIndex(word => word.Any(char.IsAsciiLetter));
        string?[] texts =
        [
            last < 0 ? null : steps[last],
            last < 0 ? null : string.Join('-', steps.Skip(last)),
            last < 0 ? null : string.Join('-', steps),
            group.Name == "" ? null : group.Name,
        ];
        // With 'sg-' in front, the name that a new stack derives from the key would be one that EC2 refuses.
        List<string> keys = group.IsDefault
            ? [Key.Default]
            :
            [
                .. texts
                    .OfType<string>()
                    .Select(Key.From)
                    .Select(key => key.StartsWith("sg-", StringComparison.Ordinal) ? Key.From(key[3..]) : key)
                    .Where(key => key is not (Key.Default or "sg")),
            ];
        return [.. keys, $"{keys.FirstOrDefault("group")}-{group.Id[3..11]}"];
    }

    /// <summary>
    /// Gives each group its first candidate that is free, and that no other group has at the same rank.
    /// </summary>
    public static Dictionary<string, string> Assign(
        Dictionary<string, List<string>> candidates,
        IEnumerable<string> taken
    )
    {
        var keys = new Dictionary<string, string>();
        var used = taken.ToHashSet();
        for (int rank = 0; keys.Count < candidates.Count; rank++)
        {
            var wishes = candidates
                .Where(group => !keys.ContainsKey(group.Key))
                .ToLookup(group => Wish(group.Key, group.Value, rank), group => group.Key);
            foreach (var wish in wishes.Where(wish => wish.Count() == 1 && used.Add(wish.Key)))
            {
                keys[wish.First()] = wish.Key;
            }
        }

        return keys;
    }

    // The whole ID ends any tie.
    private static string Wish(string id, List<string> candidates, int rank) =>
        rank < candidates.Count
            ? candidates[rank]
            : candidates[^1] + id[11..] + (rank == candidates.Count ? "" : $"-{rank}");

    private static bool IsGeneric(string word) =>
        Spelling.Fold(word) is "this" or "main" or "default" or "sg" or "group" or "securitygroup" or "thisnameprefix";
}
