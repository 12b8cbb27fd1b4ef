using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Infra.Core.Reading.Files;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Engine;

/// <summary>What a plain <c>up</c> would change.</summary>
/// <param name="Urns">The resources.</param>
/// <param name="HasSilentChanges">Whether the inputs of one change, though the preview has no step for it.</param>
internal sealed record PlannedChanges(List<string> Urns, bool HasSilentChanges);

/// <summary>
/// Compares the file of <c>pulumi preview --save-plan</c> with the state. Unlike the steps, it shows what changes in
/// the state alone, such as protection or dependencies.
/// </summary>
internal static class SavedPlan
{
    private static readonly string[] Options =
    [
        "parent",
        "provider",
        "protect",
        "dependencies",
        "propertyDependencies",
        "additionalSecretOutputs",
        "retainOnDelete",
    ];

    private static readonly string[] Credentials = ["accessKey", "secretKey", "token", "assumeRoleWithWebIdentity"];

    /// <summary>
    /// The plan, with any value allowed for the provider's credentials. An ESC environment gives each run new ones.
    /// </summary>
    public static byte[] WithAnyCredentials(byte[] bytes)
    {
        var root = TryRead(bytes, json => JsonObject.Create(json.Clone()));
        bool isChanged = false;
        foreach (var (urn, provider) in root?["resourcePlans"]?.AsObject() ?? [])
        {
            var given = Credentials.Where(name => provider?["state"]?[name] is not null).ToList();
            if (PulumiNames.TypeOf(urn) != "pulumi:providers:aws" || given.Count == 0 || provider!["goal"] is null)
            {
                continue;
            }

            var diff = provider["goal"]!["inputDiff"] ??= new JsonObject();
            foreach (string name in given)
            {
                var part = diff["adds"]?[name] is null ? diff["updates"] ??= new JsonObject() : diff["adds"]!;
                part[name] = PreviewResource.Unknown;
            }

            // Pulumi takes a step that changes nothing for an update, too.
            if (provider["steps"] is JsonArray and [var only] && $"{only}" == "same")
            {
                provider["steps"] = new JsonArray("update");
            }

            isChanged = true;
        }

        return isChanged ? Encoding.UTF8.GetBytes(root!.ToJsonString()) : bytes;
    }

    /// <summary>The URNs of the sets that record their rules in the state. Libraries before 0.3 do not.</summary>
    public static List<string> RecordingSets(byte[] bytes) =>
        TryRead(bytes, root =>
            root.Properties("resourcePlans")
                .Where(resource => resource.Value.Child("state")?.Child(PulumiNames.RulesByFile) is not null)
                .Select(resource => resource.Name)
                .ToList()
        ) ?? [];

    /// <summary>Null where a run with targets would not do, as with a new name or provider.</summary>
    public static PlannedChanges? Compare(byte[] bytes, PulumiState state)
    {
        // A replacement that did not finish leaves two resources under one URN, and a target would mean both.
        bool repeatsUrn = state.Resources.DistinctBy(held => held.Urn).Count() < state.Resources.Count;
        return repeatsUrn ? null : TryRead(bytes, root => Compare(root, state));
    }

    // Null where Pulumi saved no plan, or one in a form that we do not know. The stack is then deployed in one run.
    private static T? TryRead<T>(byte[] bytes, Func<JsonElement, T?> read)
        where T : class => Failure.AsDefault(() => JsonFile.Read(bytes, "plan", "a saved plan", read));

    private static PlannedChanges? Compare(JsonElement root, PulumiState state)
    {
        var held = state.Resources.ToDictionary(resource => resource.Urn);
        var targets = new List<string>();
        bool hasSilentChanges = false;
        foreach (var resource in root.Properties("resourcePlans"))
        {
            var goal = resource.Value.Child("goal");
            bool isSame = resource.Value.Items("steps").All(step => step.GetString() == "same");
            bool isHeld = held.Remove(resource.Name, out var old);
            bool isKept = isSame && isHeld && goal?.Flag("custom") == true && Agrees(goal.Value, old!.Json);
            bool isProvider = PulumiNames.IsProvider(resource.Name);

            // A new name and a new provider reach into resources that are not targets.
            if ((isSame && !isHeld) || (isProvider && !isKept))
            {
                return null;
            }

            hasSilentChanges |= isSame && ChangesInputs(goal);
            if (!isKept)
            {
                targets.Add(resource.Name);
            }
        }

        return held.Count == 0 ? new PlannedChanges(targets, hasSilentChanges) : null;
    }

    // Even an empty value counts here, such as the bridge's "__defaults: []" that a refresh has taken away.
    private static bool ChangesInputs(JsonElement? goal) =>
        goal?.Child("inputDiff") is { } diff
        && (diff.Properties("adds").Any() || diff.Properties("updates").Any() || diff.Items("deletes").Any());

    private static bool Agrees(JsonElement goal, JsonElement old) =>
        Canonical(goal.Child("inputDiff")) == ""
        && Canonical(goal.Child("id")) == Canonical(old.Child("importID"))
        && (
            old.Child("ignoreChanges") is null
            || Canonical(goal.Child("ignoreChanges")) == Canonical(old.Child("ignoreChanges"))
        )
        && Options.All(option => Canonical(goal.Child(option)) == Canonical(old.Child(option)));

    /// <summary>The same text for values that differ only in order, or in what is empty and what is absent.</summary>
    private static string Canonical(JsonElement? value) =>
        value?.ValueKind switch
        {
            null or JsonValueKind.Null or JsonValueKind.False => "",
            JsonValueKind.Array => string.Join(
                '\n',
                value.Value.EnumerateArray().Select(item => $"[{Canonical(item)}]").Order(StringComparer.Ordinal)
            ),
            JsonValueKind.Object => string.Join(
                '\n',
                value
                    .Value.EnumerateObject()
                    .Where(item => Canonical(item.Value) != "")
                    .Select(item => $"{item.Name}={Canonical(item.Value)}")
                    .Order(StringComparer.Ordinal)
            ),
            _ => value.Value.ToString(),
        };
}
