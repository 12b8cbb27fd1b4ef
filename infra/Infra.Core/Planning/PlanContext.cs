using Infra.Core.Planning.Checks;
using Infra.Core.Reading.Declaring;
using Infra.Core.Reading.Imports;
using Infra.Core.Spec;

namespace Infra.Core.Planning;

/// <summary>What every stage of planning needs.</summary>
internal sealed class PlanContext
{
    public PlanContext(Declarations declared)
    {
        var spec = declared.Spec;
        Declared = declared;
        Diagnostics.AddRange(declared.Diagnostics);
        Variables = new Variables(spec, Diagnostics) { Used = declared.Variables.Used };
        var place = spec.Loaded.Places.Of("tags");
        StackTags = Diagnostics.Try(place, () => Variables.Fill(spec.Tags, place)) ?? TagSet.Empty;
        AwsText.CheckTags(StackTags, place, Diagnostics);
    }

    public Declarations Declared { get; }

    public StackSpec Spec => Declared.Spec;

    public DiagnosticBag Diagnostics { get; } = new();

    public Variables Variables { get; }

    public IReadOnlyDictionary<string, string> StackTags { get; }

    public ImportFile Imports => Declared.Imports;

    /// <summary>The adopted groups by their current keys.</summary>
    public IReadOnlyDictionary<string, AdoptedGroup> Adopted => Declared.Adopted;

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
        AwsText.CheckRoom(all, Spec.Loaded.Provider, place, Diagnostics);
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
