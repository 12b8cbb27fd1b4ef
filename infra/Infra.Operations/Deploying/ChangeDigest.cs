using System.Text.Json;
using Infra.Operations.Live.Gate;
using Infra.Operations.Review;

namespace Infra.Operations.Deploying;

/// <summary>
/// Names what a deployment would do. Nothing of the machine, the time or the order of rows enters it. Nor does the
/// value of a secret, since a range is short enough to be found from its hash.
/// </summary>
internal sealed class ChangeDigest
{
    private readonly Deployment deployment;

    private ChangeDigest(Deployment deployment) => this.deployment = deployment;

    public static string Of(Deployment deployment) => PlanDigest.Of(new ChangeDigest(deployment).Lines());

    private IEnumerable<string> Lines()
    {
        var (plan, changes) = (deployment.Plan, deployment.Changes);
        static string Flow(string verb, TrafficChange change) =>
            $"{verb} {change.Group} {change.Direction.Name()} {change.Services} {change.FlowEnd.Name}";
        return
        [
            $"stack {plan.Spec.Loaded.Project} {plan.Stack} {deployment.Live.Region}",
            .. deployment.Preview.Steps.Where(step => step.Writes || step.Imports).Select(Line),
            .. changes.Traffic.Opened.Select(change => Flow("open", change)),
            .. changes.Traffic.Closed.Select(change => Flow("close", change)),
            .. deployment.Revoked.Select(rule => $"revoke {rule.WithKeys(deployment.Keys)}"),
            .. changes.Unprotected.Select(name => $"unprotect {name}"),
        ];
    }

    private string Line(PreviewStep step)
    {
        var row = step.IsRule ? deployment.Row(step.Name) : null;

        // The inputs of an import may be live values, which Pulumi does not know to be secret.
        if (step.Imports)
        {
            string tags = TagSet.Format(row?.Tags ?? TagSet.Empty);
            return $"{step.Op} {step.Urn} {step.New!.ImportId} {row?.Description} {tags}";
        }

        // Each setting of a secret encrypts it anew, so its encrypted form shows a change and nothing else.
        string? secret = row?.Rule.Peer.Variable is { } name
            ? deployment.Plan.Spec.Loaded.Secrets.Ciphertexts.GetValueOrDefault(name)
            : null;
        return $"{step.Op} {step.Urn} {(step.New is null ? "" : Canonical(step.New.Inputs))} {secret}";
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
