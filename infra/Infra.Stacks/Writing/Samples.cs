using System.Text;
using Infra.Core.Spec;

namespace Infra.Stacks.Writing;

/// <summary>Recognises the sample rules that <c>sgctl init</c> wrote.</summary>
internal static class Samples
{
    public static bool Has(ProjectFiles files, string path, IReadOnlyList<string> samples) =>
        files.Exists(path)
        && samples.Contains(Encoding.UTF8.GetString(files.Read(path, Limits.RuleFileBytes)).ReplaceLineEndings("\n"));
}
