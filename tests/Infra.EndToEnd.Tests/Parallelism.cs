using Xunit.Abstractions;

// The provider sleeps while it waits for a resource. A third test keeps both cores of a CI machine busy meanwhile.
[assembly: CollectionBehavior(MaxParallelThreads = 3)]
[assembly: TestCollectionOrderer("Infra.EndToEnd.Tests.LongestFirst", "Infra.EndToEnd.Tests")]

namespace Infra.EndToEnd.Tests;

/// <summary>
/// Starts the tests of <c>release</c> first, and those with several environments before all. The tests of one class
/// run one after another, so a long class that starts last would leave the other cores idle.
/// </summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections
            .OrderByDescending(collection => ClassOf(collection)?.IsSubclassOf(typeof(SharedCodeTest)))
            .ThenByDescending(collection => ClassOf(collection)?.IsSubclassOf(typeof(TwoCommandTest)));

    // xunit names a class's collection "Test collection for CLASS".
    private static Type ClassOf(ITestCollection collection) => Type.GetType(collection.DisplayName.Split(' ')[^1]);
}
