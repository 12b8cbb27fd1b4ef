using Infra.Core.Imports;
using Infra.Core.Rows;
using Infra.Core.Spec;

namespace Infra.Core.Planning;

/// <summary>What every stage of planning needs.</summary>
internal sealed class PlanContext
{
    public PlanContext(StackSpec spec)
    {
        Spec = spec;
        Diagnostics.AddRange(spec.LoadProblems);
        Variables = new Variables(spec, Diagnostics);
        var place = spec.Places.Of("tags");
        StackTags = Diagnostics.Try(place, () => Variables.Fill(spec.Tags, place)) ?? TagSet.Empty;
        AwsText.CheckTags(StackTags, place, Diagnostics);
        Imports = (
            spec.Adopted is { } path
                ? Diagnostics.Try(null, () => ImportFile.Read(spec.Files, path, Diagnostics))
                : null
        ) ?? new ImportFile("");
        Adopted = Imports.ByCurrentKey(spec.Groups);
    }

    public StackSpec Spec { get; }

    public DiagnosticBag Diagnostics { get; } = new();

    public Variables Variables { get; }

    public IReadOnlyDictionary<string, string> StackTags { get; }

    public ImportFile Imports { get; }

    /// <summary>The adopted groups by their current keys.</summary>
    public IReadOnlyDictionary<string, AdoptedGroup> Adopted { get; }

    /// <summary>
    /// A resource's tags, each layer over the last: those that it had when it was adopted, the stack's, a name, and its
    /// own, which are checked here.
    /// </summary>
    public IReadOnlyDictionary<string, string> Tags(
        IReadOnlyDictionary<string, string> own,
        Location? place,
        IReadOnlyDictionary<string, string>? name = null,
        IReadOnlyDictionary<string, string>? inherited = null
    )
    {
        own = Variables.Fill(own, place);
        var all = TagSet.Merge(inherited ?? TagSet.Empty, StackTags, name ?? TagSet.Empty, own);
        AwsText.CheckTags(all.Count > 50 && StackTags.Count <= 50 ? all : own, place, Diagnostics);
        AwsText.CheckRoom(all, Spec.Provider, place, Diagnostics);
        return all;
    }

    /// <summary>Plans each item in key order. An item that is refused, or whose key repeats, is reported.</summary>
    public List<TResult> Each<T, TResult>(
        IEnumerable<T> items,
        Func<T, (string Key, Location? Place)> identify,
        Func<T, TResult?> plan
    )
        where TResult : class
    {
        var results = new List<TResult>();
        var seen = new HashSet<string>();
        foreach (var item in items.OrderBy(item => identify(item).Key, StringComparer.Ordinal))
        {
            var (key, place) = identify(item);
            if (!seen.Add(key))
            {
                Diagnostics.Error(Codes.Key, place, $"the key '{key}' is used twice, and keys ignore case: keep one");
            }
            else if (Diagnostics.Try(place, () => plan(item)) is { } result)
            {
                results.Add(result);
            }
        }

        return results;
    }
}
