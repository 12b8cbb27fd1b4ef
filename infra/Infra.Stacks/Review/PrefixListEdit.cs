using Infra.Core.PrefixLists;

namespace Infra.Stacks.Review;

/// <summary>What can go wrong when the entries of a prefix list change.</summary>
internal sealed class PrefixListEdit(
    string key,
    IReadOnlyList<PrefixListEntry> before,
    IReadOnlyList<PrefixListEntry> after
)
{
    public const string SmallerSteps = "deploy the change in smaller steps";
    public const string SecondList =
        "keep the old description. Or give the list a new key, also in the rows that use it: the new list and its "
        + "rules are then created before the old ones go";

    public string? TooLarge
    {
        get
        {
            List<string> had = [.. before.Select(entry => entry.Cidr)],
                has = [.. after.Select(entry => entry.Cidr)];
            int most = Math.Max(has.Except(had).Count(), had.Except(has).Count());
            return most <= Limits.PrefixListStep
                ? null
                : $"the prefix list '{key}' gains or loses {most} entries, and EC2 takes {Limits.PrefixListStep} at "
                    + "a time";
        }
    }

    /// <summary>The provider changes a description by removing the entry, and adding it in a second call.</summary>
    public string? Gap =>
        before
            .Join(
                after,
                old => old.Cidr,
                now => now.Cidr,
                (old, now) => old.Description == now.Description ? null : now.Cidr
            )
            .OfType<string>()
            .ToList()
            is [_, ..] ranges
            ? $"a new description takes {Wording.List(ranges)} out of the prefix list '{key}' for a moment, which "
                + "cuts its traffic"
            : null;
}
