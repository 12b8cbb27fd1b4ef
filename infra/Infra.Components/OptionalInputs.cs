using Pulumi;

namespace Infra.Components;

/// <summary>Leaves an input unset where the plan has no value. An empty one would differ from an import.</summary>
internal static class OptionalInputs
{
    public static Input<string>? ToInput(this string? text) => text is null ? null : (Input<string>)text;

    public static Input<int>? ToInput(this int? number) => number is null ? null : (Input<int>)number.Value;

    // The generated setters take null for "unset", although their type does not say so.
    public static InputMap<string> ToInput(this IReadOnlyDictionary<string, string> tags) =>
        tags.Count == 0 ? null! : (InputMap<string>)tags.ToDictionary();
}
