namespace Infra.Core.Model;

/// <summary>What the other end of a rule is.</summary>
public enum PeerKind
{
    Ipv4,
    Ipv6,
    PrefixList,

    /// <summary>A group of this stack, by key.</summary>
    Group,

    /// <summary>A group that this stack does not manage, by ID or by its stack and key.</summary>
    ExternalGroup,

    /// <summary>A value that <c>sgctl</c> cannot see, in a column that takes any kind. Never deployed.</summary>
    Unknown,
}

/// <summary>The other end of a rule, in canonical spelling.</summary>
public sealed record Peer
{
    private Peer(PeerKind kind, string value) => (Kind, Value) = (kind, value);

    public static Peer AnyIpv4 { get; } = Of(Cidr.AnyV4);

    public static Peer AnyIpv6 { get; } = Of(Cidr.AnyV6);

    public PeerKind Kind { get; }

    /// <summary>The range, ID or key; <c>${name}</c> for a value that is known only at deployment.</summary>
    public string Value { get; }

    /// <summary>The name of the variable, if the value is known only at deployment.</summary>
    public string? Variable => Value[0] == '$' ? Value[2..^1] : null;

    internal Cidr? Addresses { get; private init; }

    internal bool IsInOtherAccount => Kind == PeerKind.ExternalGroup && Value.Contains('/') && !LacksId;

    /// <summary>An external group's ID without its account.</summary>
    internal string BareId => IsInOtherAccount ? Value[(Value.IndexOf('/') + 1)..] : Value;

    /// <summary>The group of another stack that it is, where its name or a look-up says so.</summary>
    internal RemoteGroup? Remote { get; init; }

    /// <summary>The same, or where that group is being replaced, the one of its line that this peer is.</summary>
    internal RemoteGroup? Holder
    {
        get => field ?? Remote;
        init;
    }

    /// <summary>The variable that gave it, where its row has one.</summary>
    internal string? Via { get; init; }

    /// <summary>Whether the row has that name, and not a look-up.</summary>
    internal bool IsNamed { get; private init; }

    /// <summary>Whether it is such a name that the lock file does not have. The name is then its value.</summary>
    internal bool LacksId => IsNamed && RemoteGroup.IsInPlaceOfId(Value);

    /// <summary>An IPv4 or IPv6 range, such as <c>10.0.0.0/8</c>.</summary>
    public static Peer Range(string cidr) => Of(Cidr.Parse(cidr));

    public static Peer Of(Cidr range) =>
        new(range.IsV6 ? PeerKind.Ipv6 : PeerKind.Ipv4, range.ToString()) { Addresses = range };

    public static Peer PrefixList(string id) => new(PeerKind.PrefixList, AwsId.Require("pl", id, Codes.Peer));

    public static Peer Group(string key) => new(PeerKind.Group, Key.Parse(key));

    /// <summary>A group by its ID: <c>sg-…</c>, or <c>ACCOUNT/sg-…</c> in another account.</summary>
    public static Peer ExternalGroup(string id)
    {
        int slash = id.IndexOf('/');
        if (
            slash >= 0
            && id[..slash] is var account
            && account != "amazon-elb"
            && !(account.Length == 12 && account.All(char.IsAsciiDigit))
        )
        {
            throw new InputException(
                Codes.Peer,
                $"{Wording.Quote(account)} is not an account: write its 12 digits before the group's ID"
            );
        }

        AwsId.Require("sg", id[(slash + 1)..], Codes.Peer);
        return new Peer(PeerKind.ExternalGroup, id);
    }

    /// <summary>A group of another stack in the repository: <c>PROJECT:KEY</c> or <c>PROJECT/STACK:KEY</c>.</summary>
    public static Peer InStack(string name) =>
        RemoteGroup.Find(name, ownStack: "") is not null
            ? new Peer(PeerKind.ExternalGroup, name)
            : throw new InputException(
                Codes.Peer,
                $"{Wording.Quote(name)} is not a group of another stack: write PROJECT:KEY or PROJECT/STACK:KEY"
            );

    /// <summary>What a row writes as <c>${name}</c>. A variable with several values gives one rule for each.</summary>
    public static Peer FromVariable(string name) => Deferred(PeerKind.Unknown, name);

    public override string ToString() => IsNamed ? $"{Holder}" : Value;

    /// <summary>A group is the same by its name and by its ID.</summary>
    public bool Equals(Peer? other) => Kind == other?.Kind && Value == other.Value;

    public override int GetHashCode() => StringComparer.Ordinal.GetHashCode(Value);

    /// <param name="group">The name in the row.</param>
    /// <param name="id">The ID, or where that is not known, the name of the group that it will be of.</param>
    internal static Peer Named(RemoteGroup group, string? id)
    {
        id ??= $"{group}";
        var peer = RemoteGroup.IsInPlaceOfId(id) ? new Peer(PeerKind.ExternalGroup, id) : ExternalGroup(id);
        return peer with { Remote = group, IsNamed = true };
    }

    internal static Peer Deferred(PeerKind kind, string name) => new(kind, "${" + name + "}");

    /// <summary>The same as <see cref="Parse"/>, but null for text that is no peer.</summary>
    internal static Peer? Find(string text)
    {
        try
        {
            return Parse(text);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Tells the kind of a range, ID or key by its form.</summary>
    internal static Peer Parse(string text)
    {
        string lower = text.ToLowerInvariant();
        return lower.Contains("/sg-", StringComparison.Ordinal) || AwsId.Is("sg", lower) ? ExternalGroup(lower)
            : AwsId.Is("pl", lower) ? PrefixList(lower)
            : Key.LooksLikeAddress(text) ? Range(text)
            : Key.IsValid(lower) ? Group(text)
            : throw new InputException(
                Codes.Peer,
                $"{Wording.Quote(text)} is not a peer: write a range such as 10.0.0.0/8, a group's key, PROJECT:KEY, "
                    + "an sg- or pl- ID, 'self' or a ${variable}"
            );
    }
}
