using Infra.Core.Planning;
using Infra.Core.PrefixLists;

namespace Infra.Stacks.Live;

/// <summary>Compares the entries of a stack's prefix lists with EC2.</summary>
internal static class ListDrift
{
    /// <param name="plan">The stack.</param>
    /// <param name="lists">Those of its lists to compare.</param>
    /// <param name="live">EC2.</param>
    /// <param name="notCompared">Is told of each list that saved output does not have.</param>
    public static List<Difference> Find(
        Plan plan,
        IEnumerable<PlannedPrefixList> lists,
        ILiveSource live,
        Action<string> notCompared
    )
    {
        var values = new LiveValues(plan.Spec, live);
        var found = new List<Difference>();
        foreach (var list in lists)
        {
            try
            {
                found.AddRange(Compare(plan, list, values.PrefixListId(list.Name), live));
            }
            catch (InputException problem) when (problem.Code == Codes.Usage)
            {
                notCompared($"the entries of the prefix list '{list.Key}': {problem.Message}");
            }
        }

        return found;
    }

    private static IEnumerable<Difference> Compare(Plan plan, PlannedPrefixList list, string? id, ILiveSource live)
    {
        var place = plan.Spec.Loaded.Places.Of("prefixLists");
        Difference Of(DifferenceKind kind, string message) =>
            new(kind, list.Key, true, message) { LiveId = id, Location = place };
        if (id is null)
        {
            return [Of(DifferenceKind.Missing, $"the prefix list {list.Name}")];
        }

        var entries = live.PrefixListEntries(id)
            ?? throw new InputException(
                Codes.Usage,
                "give --live the output of 'aws ec2 get-managed-prefix-list-entries' too"
            );
        return
        [
            .. list.Ranges.Except(entries).Select(range => Of(DifferenceKind.Missing, $"the list's entry {range}")),
            .. entries.Except(list.Ranges).Select(range => Of(DifferenceKind.Stray, $"the list's entry {range}")),
        ];
    }
}
