namespace Infra.Core.Spec;

/// <summary>The stacks of a repository, by <c>PROJECT/STACK</c>.</summary>
internal interface INeighbours
{
    IReadOnlyCollection<string> Names { get; }

    /// <summary>Whether the stacks are checked together, so that a fault between two of them is an error.</summary>
    bool IsWhole { get; }

    /// <summary>A stack for review, or null where there is none.</summary>
    StackSpec? Find(string name);
}
