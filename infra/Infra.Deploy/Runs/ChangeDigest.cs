using System.Text.Json;
using Infra.Core.Planning;
using Infra.Core.Spec;
using Infra.Deploy.Engine;
using Infra.Deploy.Gate;
using Infra.Stacks.Review;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Runs;

/// <summary>
/// A hash of what a deployment would do. It is made of sorted lines, one for each step and each change of traffic, such
/// as <c>open web ingress tcp/443 0.0.0.0/0</c>.
/// The same change must give the same digest in the review and in the pipeline, so no path, time or order of rows
/// enters it. Nor does the value of a secret: a range is short enough to be guessed from its hash.
/// </summary>
internal sealed class ChangeDigest(Deployment deployment)
{
    public string Value => PlanDigest.Of(Lines());

    /// <summary>A hash of what the files ask for, however much of that is deployed.</summary>
    public string OfFiles => PlanDigest.Of(deployment.Plan, NameOf);

    /// <summary>What the deployment does that no step shows.</summary>
    public IEnumerable<string> SideEffects =>
        [
            .. deployment.Revoked.Select(rule => $"revoke {rule.WithKeys(deployment.Keys)}"),
            .. deployment.Changes.Unprotected.Select(name => $"unprotect {name}"),
        ];

    /// <summary>The inputs of a step's resource once the step has run.</summary>
    public string Inputs(PreviewStep step)
    {
        // Each setting of a secret encrypts it anew, so its encrypted form shows a change and nothing else.
        string? secret = step.IsRule && deployment.Row(step.Name)?.Rule.Peer.Variable is { } name
            ? deployment.Plan.Spec.Loaded.Secrets.Ciphertexts.GetValueOrDefault(name)
            : null;
        return $"{(step.New is null ? "" : Canonical(step.New.Inputs))} {secret}";
    }

    private IEnumerable<string> Lines()
    {
        var (plan, traffic) = (deployment.Plan, deployment.Changes.Traffic);
        static string Flow(string verb, TrafficChange change, string peer) =>
            $"{verb} {change.Group} {change.Direction.Name()} {change.Services} {peer}";

        // What 'exclusive' is given follows from the rules, and what it revokes is among the side effects.
        var steps = deployment.Preview.Steps.Where(step =>
            (step.Writes || step.Imports) && step is not { Type: PulumiNames.Exclusive, Updates: true }
        );
        return
        [
            $"stack {plan.Spec.Loaded.Project} {plan.Stack} {deployment.Live.Region}",
            .. steps.Select(Line),
            .. plan.Waiting.Select(Creation),
            .. traffic.Opened.Select(change => Flow("open", change, change.FlowEnd.Label)),
            .. traffic.Closed.Select(change => Flow("close", change, change.FlowEnd.Name)),
            .. SideEffects,
        ];
    }

    // A rule that names another stack's group reads the same before and after that group is created. An ID counts only
    // where it comes from the lock file, which anyone can edit.
    private string NameOf(PlannedRule row)
    {
        var peer = row.Rule.Peer;
        if (!peer.IsNamed)
        {
            return row.Resource;
        }

        deployment.Plan.Spec.PeerIds.TryGetValue($"{peer.Remote}", out var ids);
        return ids is GroupIds { IsLocked: true } ? $"{row.Rule} {peer.Value}" : $"{row.Rule}";
    }

    private string Creation(PlannedRule row) => $"create {NameOf(row)} {row.Description} {TagSet.Format(row.Tags)}";

    private string Line(PreviewStep step)
    {
        var row = step.IsRule ? deployment.Row(step.Name) : null;
        if (step.Op == "create" && row is { Rule.Peer.IsNamed: true })
        {
            return Creation(row);
        }

        // The inputs of an import may be live values, which Pulumi does not know to be secret.
        if (step.Imports)
        {
            string tags = TagSet.Format(row?.Tags ?? TagSet.Empty);
            return $"{step.Op} {step.Urn} {step.New!.ImportId} {row?.Description} {tags}";
        }

        return step.Type == PulumiNames.Exclusive ? $"{step.Op} {step.Urn}" : $"{step.Op} {step.Urn} {Inputs(step)}";
    }

    /// <summary>JSON with its keys in order, and with a resource of the stack by its URN in place of its ID.</summary>
    private string Canonical(JsonElement value)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                var fields = value.EnumerateObject().Select(item => $"{Quoted(item.Name)}:{Canonical(item.Value)}");
                return $"{{{string.Join(',', fields.Order(StringComparer.Ordinal))}}}";
            case JsonValueKind.Array:
                return $"[{string.Join(',', value.EnumerateArray().Select(Canonical))}]";
            case JsonValueKind.String:
                string text = value.GetString()!;
                return Quoted(deployment.State?.Owners(text) is [var held] ? held.Urn : text);
            default:
                return value.GetRawText();
        }
    }

    private static string Quoted(string text) => $"\"{JsonEncodedText.Encode(text)}\"";
}
