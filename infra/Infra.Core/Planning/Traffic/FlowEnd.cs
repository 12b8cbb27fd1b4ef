namespace Infra.Core.Planning.Traffic;

/// <summary>A rule, for one of the parties that its peer stands for.</summary>
internal readonly record struct Grant(FlowEnd FlowEnd, PlannedRule Rule);

/// <summary>The far end of traffic: known addresses, or a name whose addresses the files do not give.</summary>
/// <param name="Name">The range, key, ID or variable.</param>
/// <param name="Kind">The kind of peer.</param>
/// <param name="Range">The addresses, where they are known.</param>
internal sealed record FlowEnd(string Name, PeerKind Kind, Cidr? Range = null)
{
    /// <summary>Ranges that hold every address that the party may stand for.</summary>
    public IReadOnlyList<Cidr> Bounds
    {
        get => field ?? [Range!.Value];
        init;
    }

    /// <summary>The group of another stack, where a row has its name.</summary>
    public RemoteGroup? Remote { get; init; }

    /// <summary>Whether a name or a look-up says which stack's group it is.</summary>
    public bool IsKnownGroup { get; init; }

    /// <summary>What to call it for a reader.</summary>
    public string Label => Remote?.ToString() ?? Name;

    /// <summary>Whether it is another stack's group whose ID is not known, so that any bare ID may be its.</summary>
    public bool LacksId => Remote is not null && RemoteGroup.IsInPlaceOfId(Name);

    /// <summary>Whether it has, or may have, addresses on the internet.</summary>
    public bool MayBePublic =>
        Range is { } range ? Exposure.HasPublic(range) : !IsGroup && Name != $"${{{VariableNames.VpcCidr}}}";

    public bool IsGroup => Kind is PeerKind.Group or PeerKind.ExternalGroup;

    /// <summary>
    /// Whether this peer of a rule may stand for any address of the party that is asked about. A member is taken to be
    /// in one group, and one of a VPC that the files do not describe to have a private address. Only against a group of
    /// the stack does a public range count all the same, since its members may have public addresses too.
    /// </summary>
    public bool MayHold(FlowEnd asked) =>
        Name == asked.Name
        || (IsGroup, asked.IsGroup) switch
        {
            (true, true) => asked.LacksId && Kind == PeerKind.ExternalGroup && !IsKnownGroup,
            (true, false) => Meets(asked, (own, other) => own.Length > 0 || Exposure.HasPrivate(other)),
            (false, _) => Meets(asked, (own, _) => asked.Kind != PeerKind.ExternalGroup || Exposure.HasPrivate(own)),
        };

    /// <summary>A group's members by their IPv4 addresses. Each has one, so a rule for those is enough.</summary>
    public FlowEnd OverIpv4() => this with { Bounds = [.. Bounds.Where(bound => !bound.IsV6)] };

    public static FlowEnd Of(Cidr range, string? name = null) =>
        new(name ?? range.ToString(), range.IsV6 ? PeerKind.Ipv6 : PeerKind.Ipv4, range);

    private bool Meets(FlowEnd asked, Func<Cidr, Cidr, bool> counts) =>
        Bounds.Any(own => asked.Bounds.Any(other => own.Overlaps(other) && counts(own, other)));
}
