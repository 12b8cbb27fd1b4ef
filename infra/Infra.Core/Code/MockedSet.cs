using System.ComponentModel;
using Infra.Core.Planning;
using Infra.Core.Spec;

namespace Infra.Core.Code;

/// <summary>One set of a <see cref="MockRun"/>. The components tell it what the mocks made of its outputs.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class MockedSet
{
    private readonly SetDescription description;

    internal MockedSet(SetDescription description, PlanResult result) =>
        (this.description, Result) = (description, result);

    /// <summary>What to register. Findings and policy do not stop it, since they are asked for afterwards.</summary>
    public PlanResult Result { get; }

    /// <summary>The values of its deferred variables by name. Null for one that is unknown or secret.</summary>
    public IDictionary<string, string?> Values { get; } = new Dictionary<string, string?>();

    /// <summary>The IDs that the mocks gave its groups, by key.</summary>
    public IDictionary<string, string?> GroupIds { get; } = new Dictionary<string, string?>();

    /// <summary>The ID of a VPC that the program has supplied.</summary>
    public string? VpcId { get; set; }

    internal IEnumerable<string> RuleNames =>
        Result.Plan?.Rules.Select(rule => description.Prefix + rule.Resource) ?? [];

    /// <summary>The key that a group has in the whole stack, if it is of this set.</summary>
    internal string? KeyOf(string id) =>
        GroupIds.FirstOrDefault(group => group.Value == id).Key is { } key
            ? JoinedSets.KeyOf(description.Prefix, key)
            : null;

    /// <param name="keyOf">Finds a group of any set by its ID.</param>
    internal SetDescription Describe(Func<string, string?> keyOf)
    {
        OutputValue ValueOf(string name)
        {
            if (!Values.TryGetValue(name, out string? text) || text is null)
            {
                return new(null);
            }

            if (keyOf(text) is { } key)
            {
                return new(Peer.Group(key));
            }

            // An ID that the mocks have made up reads as a key.
            return Peer.Find(text) is { Kind: not PeerKind.Group } peer ? new(peer) : new(null, text);
        }

        var deferred = description.DeferredVariables.Added.Select(variable => variable.Key);
        return description with
        {
            Vpc = VpcId is not null && AwsId.Is("vpc", VpcId) ? VpcSpec.Existing(VpcId) : description.Vpc,
            Outputs = deferred.ToDictionary(name => name, ValueOf),
        };
    }
}
