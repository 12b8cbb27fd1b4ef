using System.Collections.ObjectModel;

namespace Infra.Core.Spec;

/// <summary>What a run on mocks has shown of an output that rules use as a peer.</summary>
/// <param name="Peer">Its value, where that needs no account: a subnet's range is among the subnet's inputs.</param>
/// <param name="Source">Otherwise any text that the mocks gave. It changes when another resource gives it.</param>
internal sealed record OutputValue(Peer? Peer, string? Source = null);

/// <summary>What only Pulumi's state tells of a program of the user's own.</summary>
/// <param name="GroupIds">By key. A name does not find a group whose VPC the program supplies.</param>
/// <param name="VpcId">That VPC.</param>
/// <param name="Outputs">The outputs that deployed rules have as their peers. Null for a secret.</param>
/// <param name="Ids">The IDs of all its resources.</param>
internal sealed record DeployedProgram(
    IReadOnlyDictionary<string, string> GroupIds,
    string? VpcId,
    IReadOnlyDictionary<string, Peer?> Outputs,
    IReadOnlySet<string> Ids
);

/// <summary>A further set of groups in the same stack.</summary>
/// <param name="Prefix">The text before its resource names.</param>
/// <param name="Spec">Its groups and rules.</param>
internal sealed record OtherSet(string Prefix, StackSpec Spec);

/// <summary>What is known of a program of the user's own. The starter's program has the defaults.</summary>
internal sealed record ProgramFacts
{
    /// <summary>Whether the stack has such a program.</summary>
    public bool IsOwn { get; init; }

    /// <summary>Whether it has run on mocks, and made a set.</summary>
    public bool IsDescribed { get; init; }

    /// <summary>Whether it may add rules that the spec does not have. A warning among the problems says why.</summary>
    public bool IsUnseen { get; init; }

    /// <summary>Whether it does not build, or failed for a cause that a deployment would meet too.</summary>
    public bool IsBroken { get; init; }

    /// <summary>Names its source. Null where not all of that could be found.</summary>
    public string? Digest { get; init; }

    /// <summary>By the name of the variable.</summary>
    public IReadOnlyDictionary<string, OutputValue> Outputs { get; init; } =
        ReadOnlyDictionary<string, OutputValue>.Empty;

    public IReadOnlyList<OtherSet> OtherSets { get; init; } = [];

    /// <summary>What Pulumi holds, where its state was read.</summary>
    public DeployedProgram? Deployed { get; init; }

    /// <summary>The value of an output, where the peer is one and its value is known.</summary>
    public Peer? ValueOf(Peer peer) => peer.Variable is { } name ? Outputs.GetValueOrDefault(name)?.Peer : null;
}
