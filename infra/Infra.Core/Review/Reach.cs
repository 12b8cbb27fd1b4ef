using Infra.Core.Planning;
using Infra.Core.Planning.Traffic;

namespace Infra.Core.Review;

/// <summary>The answer to whether traffic is allowed.</summary>
public enum Verdict
{
    Allowed,

    /// <summary>For some of the ports or addresses that were asked about, and not for the others.</summary>
    Partly,

    /// <summary>It turns on something that the files do not say.</summary>
    Depends,
    Denied,
}

/// <summary>Whether a flow is allowed. A group stands for a member that is in no other group.</summary>
/// <param name="From">The source.</param>
/// <param name="To">The destination.</param>
/// <param name="Services">The traffic in question.</param>
/// <param name="Sides">The ends that are groups of the repository.</param>
internal sealed record Reach(FlowEnd From, FlowEnd To, ServiceSet Services, List<ReachSide> Sides)
{
    /// <summary>What both ends allow for certain.</summary>
    public ServiceSet Sure => Sides.Aggregate(Services, (sure, side) => sure.Intersect(side.Sure));

    /// <summary>What neither end rules out.</summary>
    public ServiceSet Possible =>
        Sides.Aggregate(Services, (rest, side) => rest.Intersect(side.Some.Union(side.Maybe)));

    public Verdict Verdict
    {
        get
        {
            var unsure = Services.Except(Sure);
            if (unsure.IsEmpty)
            {
                return Verdict.Allowed;
            }

            if (Sides.Exists(side => Possible.Intersect(unsure).Overlaps(side.Maybe)))
            {
                return Verdict.Depends;
            }

            return Possible.IsEmpty ? Verdict.Denied : Verdict.Partly;
        }
    }

    /// <summary>The rules that allow it, or may.</summary>
    public IEnumerable<PlannedRule> Rows =>
        Sides
            .SelectMany(side => side.Rules.Union(side.Conditions.Select(condition => condition.Rule)))
            .Where(rule => ServiceSet.Of(rule.Rule.Service).Overlaps(Services));

    /// <summary>The answer of one end alone.</summary>
    public Verdict VerdictOf(ReachSide side) => (this with { Sides = [side] }).Verdict;
}
