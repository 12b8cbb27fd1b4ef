using System.Collections.ObjectModel;

namespace Infra.Core.Spec;

/// <summary>
/// The IDs that the name of another stack's group stands for: one, or while the group is replaced, its successor's too.
/// </summary>
/// <param name="ids">The oldest first. A group that is not deployed yet has its name in place of an ID.</param>
internal sealed class GroupIds(IList<string> ids) : ReadOnlyCollection<string>(ids)
{
    /// <summary>The keys of those groups in their own stack. An older lock file does not say.</summary>
    public IReadOnlyList<string>? Keys { get; init; }

    /// <summary>Whether they are from the lock file, which may be old, and not from the other stack itself.</summary>
    public bool IsLocked { get; init; }
}
