using System.Text.Json.Serialization;

namespace Infra.Cli.Json;

/// <summary>
/// The lists of a preview, with writers that are compiled beforehand. Those of <see cref="Documents"/> are made at run
/// time, which would be a quarter of a short run.
/// </summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    GenerationMode = JsonSourceGenerationMode.Serialization
)]
[JsonSerializable(typeof(IEnumerable<DiagnosticJson>))]
[JsonSerializable(typeof(IEnumerable<GroupJson>))]
[JsonSerializable(typeof(IEnumerable<PlannedRuleJson>))]
internal sealed partial class CommonLists : JsonSerializerContext;
