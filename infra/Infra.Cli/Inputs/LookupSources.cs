using System.Text.Json.Nodes;
using Infra.Core.Reading.Settings;
using Infra.Core.Spec;
using Infra.Operations.Live;
using Infra.Operations.Programs;

namespace Infra.Cli.Inputs;

/// <summary>Resolves a stack's look-ups against EC2, Pulumi and Terraform.</summary>
internal static class LookupSources
{
    /// <summary>
    /// The lock file as it should be, and how that differs from the one there is. Failures go to the diagnostics.
    /// </summary>
    public static (LockFile File, List<LockChange> Changes) Resolve(
        StackSpec spec,
        Func<ProviderSpec, ILiveSource> open,
        DiagnosticBag diagnostics
    )
    {
        string path = LockFile.PathOf(spec);
        var before = new DiagnosticBag().Try(null, () => LockFile.Read(spec.Files, path)) ?? new LockFile();
        var live = open(spec.Loaded.Provider with { IgnoredTags = [], IgnoredTagPrefixes = [] });
        var after = new LookupResolver(spec, live, lookup => Outputs(spec, lookup)).Resolve(diagnostics);
        return (after, LockChange.Between(before.Region == after.Region ? before : new(), after));
    }

    private static JsonNode? Outputs(StackSpec spec, Lookup lookup)
    {
        if (lookup.Kind == LookupKind.TerraformDir)
        {
            return new TerraformFolder(spec.Files.FullPath(lookup.Target!)).Outputs();
        }

        var pulumi = new PulumiCli(spec.Files.Root, ThisProcess.Surroundings);
        return JsonNode.Parse(pulumi.Outputs(lookup.Target!).GetRawText());
    }
}
