using System.Collections;
using Infra.Operations.Programs;

namespace Infra.Cli.Inputs;

/// <summary>The environment and the standard error of the process.</summary>
internal static class ThisProcess
{
    public static Surroundings Surroundings =>
        field ??= new(
            Environment
                .GetEnvironmentVariables()
                .Cast<DictionaryEntry>()
                .ToDictionary(entry => $"{entry.Key}", entry => $"{entry.Value}"),
            Console.Error
        );
}
