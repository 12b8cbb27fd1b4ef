using System.Text.RegularExpressions;
using Infra.Stacks.Live;
using Infra.Terraform.State;

namespace Infra.Terraform.Adoption;

/// <summary>Makes short, unique keys for groups that have none yet.</summary>
internal static partial class GroupKeys
{
    /// <summary>The same as <see cref="Candidates"/>, after the name that people call the group by.</summary>
    /// <param name="group">The group.</param>
    /// <param name="resource">Its resource, if it is in a state.</param>
    /// <param name="modules">The groups of the states, by their module.</param>
    public static List<string> ShortCandidates(
        LiveGroup group,
        StateResource? resource,
        ILookup<string, StateResource> modules
    )
    {
        var usual = Candidates(group, resource);
        if (group.IsDefault)
        {
            return usual;
        }

        // The one group of a module is known by the module's name, whatever its resource is called.
        var steps = resource?.Steps ?? [];
        if (
            steps.Count > 1
            && steps[^1].Key?.Any(char.IsAsciiLetter) != true
            && modules[Address.Module(resource!.Address)].DistinctBy(other => other.Address).Count() == 1
        )
        {
            steps = steps[..^1];
        }

        var words = steps
            .SelectMany(step => new[] { step.Name, step.Key })
            .OfType<string>()
            .Where(word => !IsGeneric(word))
            .Select(Shorten)
            .ToList();
        int last = words.FindLastIndex(word => word.Any(char.IsAsciiLetter));
        string[] texts =
            last < 0
                ? [Shorten(usual[0])]
                : [words[last], string.Join('-', words.Skip(last)), string.Join('-', words.Skip(last - 1))];
        return
        [
            .. texts
                .Select(Key.From)
                .Where(key => key is not (Key.Default or "sg") && !key.StartsWith("sg-", StringComparison.Ordinal)),
            .. usual,
        ];
    }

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

    private static string Shorten(string word) =>
        Affix().Replace(word, "") is var rest && rest.Any(char.IsAsciiLetter) ? rest : word;

    [GeneratedRegex("^(sg|security[-_]?groups?)[-_]|[-_](sg|secgroup|security[-_]?groups?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Affix();
}
