using System.Runtime.CompilerServices;

namespace Infra.Core.Spec;

/// <summary>A group of a spec, to which code adds flows. It can also be the peer of another group's flow.</summary>
public sealed class GroupRef
{
    private readonly StackSpec spec;

    internal GroupRef(StackSpec spec, string key) => (this.spec, Key) = (spec, key);

    public string Key { get; }

    public static implicit operator Peer(GroupRef group) => Peer.Group(group.Key);

    /// <summary>Lets traffic in. A peer that is a group of the same set gets the egress rule too.</summary>
    public void AllowFrom(
        Peer source,
        Service service,
        string? description = null,
        RuleOptions? options = null,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    ) => Add(RuleSpec.Ingress(Key, service, source, file, line), description, options ?? new());

    /// <summary>Lets traffic out. A peer that is a group of the same set gets the ingress rule too.</summary>
    public void AllowTo(
        Peer destination,
        Service service,
        string? description = null,
        RuleOptions? options = null,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    ) => Add(RuleSpec.Egress(Key, service, destination, file, line), description, options ?? new());

    private void Add(RuleSpec rule, string? description, RuleOptions options)
    {
        if (options.Waivers.Values.Any(string.IsNullOrWhiteSpace))
        {
            throw new InputException(Codes.Review, "a waiver needs a reason: give one", rule.Location);
        }

        spec.Rules.Add(
            rule with
            {
                Description = description,
                Name = options.Name,
                Tags = TagSet.Merge(options.Tags.ToDictionary()),
                Expires = options.Expires,
                Waivers = options.Waivers.ToDictionary(),
                HasBothEnds = !options.ThisEndOnly,
            }
        );
    }
}
