using System.Text.RegularExpressions;
using Infra.Deploy.Engine;
using Infra.Deploy.Gate;
using Infra.Stacks.Review;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Runs;

/// <summary>
/// One stack's deployment as someone said yes to it. After a first run, or a failure, a new preview shows what is left.
/// That may go on with no new yes if the files are the same, and each of its steps was in the review.
/// </summary>
/// <param name="Digest">The digest that was shown.</param>
/// <param name="Files">Names what the files asked for. It covers each step that only brings a row about.</param>
/// <param name="Marks">A short hash of each other step.</param>
internal sealed partial record Reviewed(string Digest, string Files, IReadOnlySet<string> Marks)
{
    // A longer note might not fit on a command line.
    private const int MostMarks = 1000;

    public static Reviewed Of(Deployment deployment)
    {
        var digest = new ChangeDigest(deployment);
        var marks = Needs(deployment).Select(alternatives => alternatives[0]);
        return new(digest.Value, digest.OfFiles, marks.ToHashSet());
    }

    /// <summary>The review in an update's message, if that update was run for this digest of all stacks.</summary>
    public static Reviewed? In(string? message, string expected) =>
        Note().Match(message ?? "") is { Success: true } note && note.Groups["all"].Value == expected
            ? new(
                note.Groups["own"].Value,
                note.Groups["files"].Value,
                note.Groups["mark"].Captures.Select(mark => mark.Value).ToHashSet()
            )
            : null;

    /// <summary>
    /// The review as a note for the update's message. A pipeline has no other place that its next attempt can read.
    /// </summary>
    public string ToNote(string expected) =>
        $"sgctl --expect {expected} ({string.Join(' ', [Digest, Files, .. Marks.Order().Take(MostMarks)])})";

    public bool Allows(Deployment rest) =>
        new ChangeDigest(rest).OfFiles == Files && Needs(rest).All(alternatives => alternatives.Any(Marks.Contains));

    // For each thing that the deployment does, the marks of which the review must have one. It records the first.
    private static IEnumerable<string[]> Needs(Deployment deployment)
    {
        static string Mark(string text) => PlanDigest.Of([text])[..12];
        var digest = new ChangeDigest(deployment);
        var held = deployment.State!.Resources.Select(resource => resource.Urn).ToHashSet();
        foreach (var step in deployment.Preview.Steps.Where(step => step.Writes || step.Imports))
        {
            if (step.Deletes)
            {
                yield return [Mark($"delete {step.Urn} {step.Old!.Id}")];
            }

            // A rule that the state has, and that is created, was revoked by hand: someone must have seen it come back.
            bool isForRow =
                step.IsRule
                && deployment.Row(step.Name) is not null
                && (step.Creates ? !held.Contains(step.Urn) : !step.ChangesTraffic);
            if ((step.Creates || step.Updates || step.Imports) && !isForRow && step.Type != PulumiNames.Exclusive)
            {
                // A value that was not known at the review is known later.
                string inputs = digest.Inputs(step);
                string[] exact = inputs.Contains(PreviewResource.Unknown) ? [] : [Mark($"{step.Urn} {inputs}")];
                yield return [.. exact, Mark(step.Urn)];
            }
        }

        foreach (string effect in digest.SideEffects)
        {
            yield return [Mark(effect)];
        }
    }

    [GeneratedRegex(@"sgctl --expect (?<all>\w+) \((?<own>\w+) (?<files>\w+)( (?<mark>\w+))*\)$")]
    private static partial Regex Note();
}
