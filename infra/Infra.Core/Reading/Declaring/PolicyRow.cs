namespace Infra.Core.Reading.Declaring;

/// <summary>One end of a policy row.</summary>
/// <param name="Text">The cell.</param>
/// <param name="Groups">The keys of the stack's groups that it names.</param>
/// <param name="Peers">Its ranges, IDs and deferred values.</param>
/// <param name="HasInternet">Whether it includes every public address.</param>
internal sealed record PolicyEnd(string Text, HashSet<string> Groups, List<Peer> Peers, bool HasInternet)
{
    /// <summary>What <c>exceptFrom</c> takes out of it. Its groups are not among <see cref="Groups"/>.</summary>
    public PolicyEnd? Except { get; init; }

    public bool HasOutside => HasInternet || Peers.Count > 0;

    /// <summary>Whether it has more than groups of this stack and of others by name.</summary>
    public bool HasMoreThanGroups => HasInternet || Peers.Exists(peer => !peer.IsNamed);

    public bool IsEmpty => Groups.Count == 0 && !HasOutside;
}

/// <summary>Traffic that a security team says must, or must not, be allowed.</summary>
internal sealed record PolicyRow(Location Location, PolicyEnd From, PolicyEnd To, bool Allows, string Reason)
{
    public required List<Service> Traffic { get; init; }

    public required List<Service> Except { get; init; }

    /// <summary>Whether it is the repository's, and not the stack's own.</summary>
    public bool IsShared { get; init; }

    /// <summary>What it says, with its variables filled in.</summary>
    public string Meaning =>
        $"{this}: {string.Join(',', From.Peers)} to {string.Join(',', To.Peers)}"
        + (From.Except is null ? "" : $" but {string.Join(',', From.Except.Peers)}");

    public override string ToString() =>
        $"{(Allows ? "allow" : "deny")} "
        + $"{string.Join(", ", Traffic)}{(Except.Count > 0 ? " except " : "")}{string.Join(", ", Except)} from "
        + $"{From.Text}{(From.Except is null ? "" : $" except {From.Except.Text}")} to {To.Text}";
}
