// The provider sleeps while it waits for a resource. A third test keeps both cores of a CI machine busy meanwhile.
[assembly: CollectionBehavior(MaxParallelThreads = 3)]
