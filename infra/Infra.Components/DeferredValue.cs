using Infra.Core.Model;
using Pulumi;

namespace Infra.Components;

/// <summary>A peer that is known only at deployment. Its kind must be known before, to pick the rule's input.</summary>
public sealed class DeferredValue
{
    private DeferredValue(PeerKind kind, Input<string> value) => (Kind, Value) = (kind, value);

    internal PeerKind Kind { get; }

    internal Input<string> Value { get; }

    public static DeferredValue Ipv4(Input<string> range) => new(PeerKind.Ipv4, range);

    public static DeferredValue Ipv6(Input<string> range) => new(PeerKind.Ipv6, range);

    public static DeferredValue PrefixList(Input<string> id) => new(PeerKind.PrefixList, id);

    public static DeferredValue Group(Input<string> id) => new(PeerKind.ExternalGroup, id);
}
