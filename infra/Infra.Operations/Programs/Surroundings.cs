namespace Infra.Operations.Programs;

/// <summary>What a run of sgctl was started in, and hands on to the programs that it runs.</summary>
/// <param name="Variables">The environment.</param>
/// <param name="Log">Takes progress, and what other programs print.</param>
internal sealed record Surroundings(IReadOnlyDictionary<string, string> Variables, TextWriter Log)
{
    /// <summary>A variable's value, or null where it is unset or empty.</summary>
    public string? Variable(string name) => Variables.GetValueOrDefault(name) is { Length: > 0 } value ? value : null;
}
