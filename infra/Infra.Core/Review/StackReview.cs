using Infra.Core.Planning;
using Infra.Core.Spec;

namespace Infra.Core.Review;

/// <summary>What a row of the policy comes to.</summary>
/// <param name="Location">The row's place.</param>
/// <param name="Row">What it says, such as <c>deny tcp/22 from internet to *</c>.</param>
/// <param name="Verdict">Whether it holds.</param>
public sealed record PolicyOutcome(Location Location, string Row, PolicyVerdict Verdict);

/// <summary>The answers of <c>sgctl check</c> and <c>sgctl reach</c> for one stack.</summary>
public sealed class StackReview
{
    /// <exception cref="InputException">The stack has an error that is no finding.</exception>
    internal StackReview(StackSpec spec)
    {
        var result = Planner.Plan(spec);
        var errors = result.Diagnostics.Where(found => found.Severity == Severity.Error).ToList();
        Plan = result.Draft ?? throw new InputException(errors[0].Code, string.Join('\n', errors));
        Findings = result.Diagnostics;
        Policy = [.. Plan.Policy.Select(one => new PolicyOutcome(one.Row.Location, $"{one.Row}", one.Verdict))];
    }

    public Plan Plan { get; }

    /// <summary>All that <c>sgctl check</c> reports. An error among them stops <c>pulumi up</c>.</summary>
    public IReadOnlyList<Diagnostic> Findings { get; }

    public IReadOnlyList<PolicyOutcome> Policy { get; }

    /// <summary>Asks as <c>sgctl reach FROM TO TRAFFIC</c> does.</summary>
    /// <exception cref="InputException">The stack has no such group, or the traffic cannot be read.</exception>
    public ReachAnswer Reach(string from, string to, string traffic) =>
        new($"{traffic} from {from} to {to}", new ReachQuestion(Plan.RuleSet, traffic).Answer(from, to), Findings);
}
