using Infra.Core.Planning;
using Infra.Core.Planning.Traffic;
using Infra.Deploy.Engine;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Gate;

/// <summary>
/// What one step does to the addresses of a prefix list. A list that only gains addresses opens traffic, and one that
/// only loses some closes it. One that does both is a swap: Pulumi changes a list in one step, so a swap must come
/// after all that takes over what it loses, and before all that closes what it takes over.
/// </summary>
/// <param name="Step">The update.</param>
/// <param name="Gained">The new entries that no old one held.</param>
/// <param name="Lost">The old entries that no new one holds.</param>
internal sealed record ListChange(PreviewStep Step, List<Cidr> Gained, List<Cidr> Lost)
{
    public const string TwoSteps =
        "deploy it in two steps. First add the new entries and rules, and keep all old entries. Then remove those";

    public bool IsSwap => Gained.Count > 0 && Lost.Count > 0;

    public static List<ListChange> Among(IEnumerable<PreviewStep> steps)
    {
        static List<Cidr> Ranges(PreviewResource list) =>
            [
                .. list.Entries()
                    .Where(entry => entry.Cidr.Contains('/'))
                    .Select(entry => Cidr.ParseLoosely(entry.Cidr)),
            ];
        static List<Cidr> Beyond(List<Cidr> ranges, List<Cidr> others) =>
            ranges.FindAll(range => !others.Exists(other => other.Contains(range)));
        return
        [
            .. from step in steps
            where step is { Type: PulumiNames.PrefixList, Updates: true }
            let before = Ranges(step.Old!)
            let after = Ranges(step.New!)
            select new ListChange(step, Beyond(after, before), Beyond(before, after)),
        ];
    }

    /// <summary>
    /// The swaps in an order in which each range arrives in its new list before it leaves its old one. Null where
    /// there is none, as when two lists exchange ranges.
    /// </summary>
    public static List<ListChange>? SwapsInOrder(Deployment deployment)
    {
        var (left, order) = (deployment.ListChanges.FindAll(change => change.IsSwap), new List<ListChange>());
        bool IsFree(ListChange swap) => !left.Exists(other => other != swap && other.TakesOver(swap, deployment.Plan));
        while (left.Find(IsFree) is { } next)
        {
            left.Remove(next);
            order.Add(next);
        }

        return left.Count == 0 ? order : null;
    }

    /// <summary>The stack's rules that have the list as their peer.</summary>
    public List<Rule> RulesIn(Plan plan) =>
        [.. plan.Rules.Select(row => row.Rule).Where(rule => plan.PrefixList(rule.Peer)?.Key == Step.Name)];

    // Of a list that no rule of this stack has, it is not known what it allows.
    private bool TakesOver(ListChange other, Plan plan)
    {
        static bool Meet(Rule one, Rule two) =>
            one.Direction == two.Direction && ServiceSet.Of(one.Service).Overlaps(ServiceSet.Of(two.Service));
        var (ours, theirs) = (RulesIn(plan), other.RulesIn(plan));
        return Gained.Exists(range => other.Lost.Exists(range.Overlaps))
            && (ours.Count == 0 || theirs.Count == 0 || ours.Exists(rule => theirs.Exists(one => Meet(rule, one))));
    }
}
