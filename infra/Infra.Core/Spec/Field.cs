namespace Infra.Core.Spec;

/// <summary>What a column of a rule file, or a key of a rule in the settings, holds.</summary>
internal enum Field
{
    Unknown,
    Group,
    GroupId,
    Direction,
    Type,
    Name,
    Description,
    Ipv4,
    Ipv6,
    Range,
    PrefixList,
    GroupPeer,
    Self,
    Source,
    Destination,
    Peer,
    Protocol,
    FromPort,
    ToPort,
    Ports,
    Service,
    SourcePort,
    Tags,
    Action,
    Enabled,
    Expires,
    Waive,
    TerraformName,
    IcmpType,
    IcmpCode,

    /// <summary>EC2's own flag for the direction.</summary>
    IsEgress,

    // No header means these four. Only an entry gives them to a column.
    NameOfGroup,
    DescriptionOfGroup,
    VpcOfGroup,
    AccountOfPeer,

    /// <summary>A column that the user has settled, and that gives no cell.</summary>
    Ignored,
}
