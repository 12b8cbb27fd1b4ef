using Infra.Core.Review;

namespace Infra.Stacks.Tests.Review;

internal static class Asking
{
    public static Reach Reach(Plan plan, string from, string to, string traffic) =>
        new ReachQuestion(plan.RuleSet, traffic).Ask(
            ReachParty.Read(from, plan).Peers[0],
            ReachParty.Read(to, plan).Peers[0]
        );
}
