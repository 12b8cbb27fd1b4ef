namespace Infra.Core.Spec;

/// <summary>What the keys of a stack mean while groups are replaced. It needs the settings alone.</summary>
internal sealed class Succession(StackSpec spec)
{
    private readonly Dictionary<string, GroupSpec> replaced = spec
        .Groups.Where(group => group.Successor is not null)
        .DistinctBy(group => group.Key)
        .ToDictionary(group => group.Key);

    public IReadOnlyCollection<GroupSpec> Replaced => replaced.Values;

    public bool IsRetired(string key) => replaced.GetValueOrDefault(key)?.Retired == true;

    /// <summary>The groups that a key stands for, the oldest first.</summary>
    public List<string> Holders(string key) => Line(key).FindAll(one => !IsRetired(one));

    /// <summary>The key, and its successors in turn. It ends before any repeats.</summary>
    public List<string> Line(string key)
    {
        List<string> line = [key];
        while (Next(line[^1]) is { } next && !line.Contains(next))
        {
            line.Add(next);
        }

        return line;
    }

    public string? Next(string key) => replaced.GetValueOrDefault(key)?.Successor?.ToLowerInvariant();

    /// <summary>What to write for a group that is to have another name or description.</summary>
    public static string Advice(
        string key,
        (string Name, string Description) old,
        (string Name, string Description) now
    )
    {
        string name = now.Name == old.Name ? "" : $"name: \"{now.Name}\", ";
        return $"To replace it with no gap, write under 'groups' the line '{key}: {{ name: \"{old.Name}\", "
            + $"description: \"{old.Description}\", successor: {key}-2 }}' and the line '{key}-2: {{ {name}"
            + $"description: \"{now.Description}\" }}'";
    }

    /// <summary>The way on for a stack in which a group is retired before it had a successor.</summary>
    public static string FirstStep(string key) =>
        $"'{key}' is retired, and this stack has yet to deploy it beside its successor. Take out 'retired' for this "
        + "stack and deploy, move the members, and then put it back";
}
