namespace Infra.Core.Diagnostics;

/// <summary>Every diagnostic code. Users search and filter by them, so a code is never reused.</summary>
internal static class Codes
{
    public const string FileAccess = "SG001";
    public const string EmptyFile = "SG002";
    public const string Syntax = "SG003";
    public const string Limit = "SG004";
    public const string Header = "SG005";
    public const string Ignored = "SG006";
    public const string CodePage = "SG007";
    public const string UnknownKey = "SG008";
    public const string Setting = "SG009";
    public const string HiddenValue = "SG010";
    public const string EmptyStack = "SG011";
    public const string RepeatedRule = "SG012";
    public const string Direction = "SG013";
    public const string Protocol = "SG014";
    public const string Ports = "SG015";
    public const string PortsNotApplied = "SG016";
    public const string NoPeer = "SG017";
    public const string Peer = "SG018";
    public const string UnknownGroup = "SG019";
    public const string UnknownVariable = "SG020";
    public const string Variable = "SG021";
    public const string Deny = "SG022";
    public const string Text = "SG023";
    public const string Tags = "SG024";
    public const string Key = "SG025";
    public const string GroupName = "SG026";
    public const string Rename = "SG027";
    public const string Quota = "SG028";
    public const string NoEgress = "SG029";
    public const string DefaultGroup = "SG030";
    public const string PortZero = "SG031";
    public const string NoRules = "SG032";
    public const string Review = "SG033";
    public const string Usage = "SG034";
    public const string MatchesNothing = "SG035";
    public const string AcrossVpcs = "SG036";
    public const string SecretName = "SG037";
    public const string ChangedByPulumi = "SG038";
    public const string SettingsSize = "SG039";
    public const string Ownership = "SG040";
    public const string NoVpc = "SG041";
    public const string LeftOut = "SG042";
    public const string AllowsMore = "SG043";
    public const string AllowsLess = "SG044";
    public const string FlowGroups = "SG045";
    public const string Lock = "SG046";
    public const string PolicyFile = "SG047";

    public const string UnclaimedImport = "SG101";
    public const string ImportConflict = "SG102";
    public const string Replacement = "SG103";
    public const string HeldBack = "SG104";
    public const string LiveOnly = "SG105";
    public const string StateOnly = "SG106";
    public const string MissingGroup = "SG107";
    public const string Ec2 = "SG108";
    public const string NotImported = "SG109";
    public const string Surgery = "SG110";
    public const string NotAdopted = "SG111";
    public const string DefaultTags = "SG112";
    public const string Account = "SG113";
    public const string Pulumi = "SG114";
    public const string HostBits = "SG115";
    public const string Sample = "SG116";
    public const string Libraries = "SG117";
    public const string Terraform = "SG118";
    public const string Waived = "SG119";
    public const string OtherOwner = "SG120";

    public const string Exposed = "SG201";
    public const string Covered = "SG202";
    public const string OneSided = "SG203";
    public const string NearQuota = "SG204";
    public const string Expired = "SG205";
    public const string QuotaDuringChange = "SG206";
    public const string Renamed = "SG207";
    public const string NoEarlierStack = "SG208";
    public const string HiddenCut = "SG209";
    public const string Policy = "SG210";

    public const string PrefixList = "SG301";
    public const string Role = "SG302";
    public const string Instance = "SG303";

    public const string FlowLog = "SG401";
}
