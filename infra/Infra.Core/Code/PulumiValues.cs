using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Infra.Core.Settings;
using Infra.Core.Spec;

namespace Infra.Core.Code;

/// <summary>A stack's settings in the two environment variables from which Pulumi's SDK reads them.</summary>
internal static class PulumiValues
{
    public const string ValuesVariable = "PULUMI_CONFIG",
        SecretKeysVariable = "PULUMI_CONFIG_SECRET_KEYS";

    // A program may pass on a secret that it requires. If it reads this as a range or a number, it fails.
    private const string InPlaceOfSecret = "[secret]";

    public static Dictionary<string, string> Variables(
        IReadOnlyDictionary<string, string> values,
        IEnumerable<string> secretKeys
    ) =>
        new()
        {
            [ValuesVariable] = JsonSerializer.Serialize(values),
            [SecretKeysVariable] = JsonSerializer.Serialize(secretKeys),
        };

    /// <summary>Null where the variables are not set.</summary>
    public static PulumiConfig? Read(Func<string, string?> variable)
    {
        if (variable(ValuesVariable) is not { Length: > 0 } json)
        {
            return null;
        }

        var values = JsonSerializer.Deserialize<Dictionary<string, string>>(json)!;
        var secretKeys = JsonSerializer.Deserialize<HashSet<string>>(variable(SecretKeysVariable) ?? "[]")!;
        return new(null, values.GetValueOrDefault, secretKeys) { Values = values };
    }

    /// <summary>The variables for what the stack's files say.</summary>
    /// <param name="spec">The stack.</param>
    /// <param name="given">Values for secrets, by full key.</param>
    public static Dictionary<string, string> FromFiles(StackSpec spec, IReadOnlyDictionary<string, string> given)
    {
        // Pulumi gives one value as text, and a list or a map as JSON.
        static string Text(Setting value) => value.Scalar ?? ToJson(value)?.ToString() ?? "";
        var values = spec.Loaded.Written.ToDictionary(setting => setting.Key, setting => Text(setting.Value.Value));
        given.ToList().ForEach(secret => values[secret.Key] = secret.Value);
        return Variables(values, SecretKeys(spec).Union(given.Keys));
    }

    /// <summary>The full keys whose values hold a secret.</summary>
    public static IEnumerable<string> SecretKeys(StackSpec spec) =>
        spec.Loaded.Written.Where(setting => HasSecret(setting.Value.Value)).Select(setting => setting.Key);

    private static bool HasSecret(Setting value) => value.Ciphertext is not null || value.Children().Exists(HasSecret);

    private static JsonNode? ToJson(Setting value) =>
        value switch
        {
            { Ciphertext: not null } => InPlaceOfSecret,
            { Items: { } items } => new JsonArray([.. items.Select(ToJson)]),
            { Entries: { } map } => new JsonObject(map.ToDictionary(entry => entry.Key, entry => ToJson(entry.Value))),
            { IsBare: true, Scalar: { } text } when bool.TryParse(text, out bool flag) => flag,
            { IsBare: true, Scalar: { } text } when IsNumber(text) => JsonNode.Parse(text),
            _ => value.Scalar,
        };

    private static bool IsNumber(string text) =>
        decimal.TryParse(text, CultureInfo.InvariantCulture, out decimal number)
        && number.ToString(CultureInfo.InvariantCulture) == text;
}
