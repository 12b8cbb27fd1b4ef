using System.Text.RegularExpressions;
using Infra.Deploy.Engine;
using Infra.Deploy.Gate;
using Infra.Stacks.Review;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Runs;

/// <summary>
/// One stack's deployment as it was approved. After a first turn or a failure, a new preview shows what is left. That
/// runs with no new approval if the files are the same, and each remaining step was part of the review.
/// Say that the review was "create tcp/7001, delete tcp/7000". A later preview with only the deletion is allowed. One
/// that also deletes tcp/22 is not, since the review has no mark for that step.
/// </summary>
/// <param name="Digest">The digest that was shown.</param>
/// <param name="Files">A hash of the rules in the files. It covers the steps that create or relabel one.</param>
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

    // One array for each thing that the deployment does. A review records the array's first mark, and allows the thing
    // if it has any of them.
    private static IEnumerable<string[]> Needs(Deployment deployment)
    {
        static string Mark(string text) => PlanDigest.Of([text])[..12];
        var digest = new ChangeDigest(deployment);
        var held = deployment.State!.Resources.Select(resource => resource.Urn).ToHashSet();
        bool FollowsFromFiles(PreviewStep step)
        {
            if (!step.IsRule || deployment.Row(step.Name) is null)
            {
                return false;
            }

            // A rule that is in the state and is created again was revoked by hand. A reviewer must see it come back.
            return step.Creates ? !held.Contains(step.Urn) : !step.ChangesTraffic;
        }

        foreach (var step in deployment.Preview.Steps.Where(step => step.Writes || step.Imports))
        {
            if (step.Deletes)
            {
                yield return [Mark($"delete {step.Urn} {step.Old!.Id}")];
            }

            bool setsInputs = step.Creates || step.Updates || step.Imports;
            if (setsInputs && !FollowsFromFiles(step) && step.Type != PulumiNames.Exclusive)
            {
                // An input such as the ID of a new group is unknown at the review. The URN alone is then the mark.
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
