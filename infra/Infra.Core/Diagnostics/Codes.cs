namespace Infra.Core.Diagnostics;

/// <summary>
/// Every diagnostic code, with its cause as the summary and its fix as the remark. The manual's page of codes is
/// generated from these. Users search and filter by codes, so one is never reused.
/// </summary>
internal static class Codes
{
    /// <summary>A file is missing, or cannot be read or written.</summary>
    /// <remarks>Check the path. In settings it is relative to Pulumi.yaml.</remarks>
    public const string FileAccess = "SG001";

    /// <summary>A file is empty or has no rules.</summary>
    /// <remarks>Restore it, or take it out of the settings.</remarks>
    public const string EmptyFile = "SG002";

    /// <summary>A file is not valid in its format, or a row does not fit its header.</summary>
    /// <remarks>Correct the line that is named.</remarks>
    public const string Syntax = "SG003";

    /// <summary>Input is past a limit.</summary>
    /// <remarks>Split the file or the stack.</remarks>
    public const string Limit = "SG004";

    /// <summary>The header is missing or ambiguous, or an unread column could contradict a guess.</summary>
    /// <remarks>Run <c>sgctl add FILE</c>.</remarks>
    public const string Header = "SG005";

    /// <summary>A column, key, sheet or option is not read.</summary>
    /// <remarks>If it holds part of a rule, run <c>sgctl add FILE</c>.</remarks>
    public const string Ignored = "SG006";

    /// <summary>The file was read as Windows-1252.</summary>
    /// <remarks>Save it as UTF-8.</remarks>
    public const string CodePage = "SG007";

    /// <summary>A key is unknown, or in the wrong place.</summary>
    /// <remarks>Use a key that the message offers.</remarks>
    public const string UnknownKey = "SG008";

    /// <summary>A setting has the wrong form or value.</summary>
    /// <remarks>Write it as the message shows.</remarks>
    public const string Setting = "SG009";

    /// <summary>A secret or ESC value cannot be read, or a secret is used as plain text.</summary>
    /// <remarks>Pass <c>--config-json</c>, or move it to <c>secrets</c>.</remarks>
    public const string HiddenValue = "SG010";

    /// <summary>The stack declares nothing.</summary>
    /// <remarks>Add <c>ruleFiles</c> or <c>groups</c>.</remarks>
    public const string EmptyStack = "SG011";

    /// <summary>A rule is given twice, or may be.</summary>
    /// <remarks>Remove one.</remarks>
    public const string RepeatedRule = "SG012";

    /// <summary>The direction is missing or wrong.</summary>
    /// <remarks>Write ingress or egress.</remarks>
    public const string Direction = "SG013";

    /// <summary>The protocol is missing or wrong.</summary>
    /// <remarks>Write its name or number.</remarks>
    public const string Protocol = "SG014";

    /// <summary>The ports, or the ICMP type and code, are missing or wrong.</summary>
    /// <remarks>Write a port, a range or <c>all</c>.</remarks>
    public const string Ports = "SG015";

    /// <summary>EC2 would ignore the ports, and open all.</summary>
    /// <remarks>Write tcp or udp as the protocol.</remarks>
    public const string PortsNotApplied = "SG016";

    /// <summary>The rule has no peer.</summary>
    /// <remarks>Give a range, group or prefix list.</remarks>
    public const string NoPeer = "SG017";

    /// <summary>The peer is not valid, or is in the wrong column.</summary>
    /// <remarks>Correct or move it.</remarks>
    public const string Peer = "SG018";

    /// <summary>There is no such group.</summary>
    /// <remarks>Correct the key, or list it under <c>groups</c>.</remarks>
    public const string UnknownGroup = "SG019";

    /// <summary>There is no such variable.</summary>
    /// <remarks>Define it under <c>variables</c>.</remarks>
    public const string UnknownVariable = "SG020";

    /// <summary>A variable cannot be defined or used in this way.</summary>
    /// <remarks>Change its value, or where it is used.</remarks>
    public const string Variable = "SG021";

    /// <summary>The row says deny, or is withdrawn.</summary>
    /// <remarks>Remove it, or filter with <c>where</c>.</remarks>
    public const string Deny = "SG022";

    /// <summary>EC2 refuses a character or the length of a text.</summary>
    /// <remarks>Reword it.</remarks>
    public const string Text = "SG023";

    /// <summary>A tag is not valid.</summary>
    /// <remarks>Write <c>team=web; env=dev</c>.</remarks>
    public const string Tags = "SG024";

    /// <summary>A key is missing, not valid or used twice.</summary>
    /// <remarks>Give each group one key.</remarks>
    public const string Key = "SG025";

    /// <summary>A group's name is reserved or not unique.</summary>
    /// <remarks>Set another <c>name</c>.</remarks>
    public const string GroupName = "SG026";

    /// <summary>A key in <c>renamedFrom</c> is still in use.</summary>
    /// <remarks>Use the new key everywhere.</remarks>
    public const string Rename = "SG027";

    /// <summary>A group is over its rule quota.</summary>
    /// <remarks>Split it, or raise the quota and <c>rulesPerGroup</c>.</remarks>
    public const string Quota = "SG028";

    /// <summary>A group has no egress rule.</summary>
    /// <remarks>Add one, or waive <c>no-egress</c>.</remarks>
    public const string NoEgress = "SG029";

    /// <summary>The VPC's default group would lose rules, or is not the one meant.</summary>
    /// <remarks>Adopt it, or use another key.</remarks>
    public const string DefaultGroup = "SG030";

    /// <summary>The rule allows port 0 alone.</summary>
    /// <remarks>For every port, write <c>all</c>.</remarks>
    public const string PortZero = "SG031";

    /// <summary>A list, group or file gives no rule.</summary>
    /// <remarks>Fill or remove it.</remarks>
    public const string NoRules = "SG032";

    /// <summary>A date, waiver or finding is not valid.</summary>
    /// <remarks>Write <c>2031-02-01</c>, or <c>exposed: the reason</c>.</remarks>
    public const string Review = "SG033";

    /// <summary>The command line is wrong.</summary>
    /// <remarks>See <c>--help</c>.</remarks>
    public const string Usage = "SG034";

    /// <summary>An ICMP rule matches no packet.</summary>
    /// <remarks>Correct its type, code or IP family.</remarks>
    public const string MatchesNothing = "SG035";

    /// <summary>A rule names a group in another VPC.</summary>
    /// <remarks>Check that the VPCs are peered.</remarks>
    public const string AcrossVpcs = "SG036";

    /// <summary>A secret is named by its position, or is not encrypted.</summary>
    /// <remarks>Set it by name, with <c>--secret</c>.</remarks>
    public const string SecretName = "SG037";

    /// <summary>Pulumi would change a value that has no quotes.</summary>
    /// <remarks>Quote it.</remarks>
    public const string ChangedByPulumi = "SG038";

    /// <summary>The settings are near or past 128 KiB.</summary>
    /// <remarks>Move rules into files.</remarks>
    public const string SettingsSize = "SG039";

    /// <summary>A setting would revoke or change what someone else owns.</summary>
    /// <remarks>Turn off <c>exclusive</c> there, or remove the setting.</remarks>
    public const string Ownership = "SG040";

    /// <summary>A new group would go to the default VPC, beside adopted ones.</summary>
    /// <remarks>Set <c>vpc</c> or its <c>vpcId</c>.</remarks>
    public const string NoVpc = "SG041";

    /// <summary><c>where</c> leaves rows out.</summary>
    /// <remarks>Check the count.</remarks>
    public const string LeftOut = "SG042";

    /// <summary>An unread column or key may cancel or narrow a rule.</summary>
    /// <remarks>Run <c>sgctl add FILE</c>.</remarks>
    public const string AllowsMore = "SG043";

    /// <summary>An unread column or key holds peers, ports, rules or a group.</summary>
    /// <remarks>Run <c>sgctl add FILE</c>.</remarks>
    public const string AllowsLess = "SG044";

    /// <summary>Only flows declare these groups.</summary>
    /// <remarks>List them under <c>groups</c>.</remarks>
    public const string FlowGroups = "SG045";

    /// <summary>The lock file is missing or out of date, or a look-up has no single match.</summary>
    /// <remarks>Narrow the look-up, and run <c>sgctl lock</c>.</remarks>
    public const string Lock = "SG046";

    /// <summary>A policy row is not valid, or matches no group.</summary>
    /// <remarks>Correct the row.</remarks>
    public const string PolicyFile = "SG047";

    /// <summary>Another stack cannot be read or named, or clashes with this one.</summary>
    /// <remarks>Run <c>sgctl check --all</c> at the top of the repository.</remarks>
    public const string OtherStack = "SG048";

    /// <summary>An adopted rule or group is no longer declared.</summary>
    /// <remarks>Restore its row.</remarks>
    public const string UnclaimedImport = "SG101";

    /// <summary>An import would give one ID two names, or one name a new ID.</summary>
    /// <remarks>Leave it out, or rename as the message says.</remarks>
    public const string ImportConflict = "SG102";

    /// <summary>A group would be replaced or deleted.</summary>
    /// <remarks>Undo the edit, or add a new group.</remarks>
    public const string Replacement = "SG103";

    /// <summary>A row differs from EC2, and waits for the cutover's end.</summary>
    /// <remarks>Review it before the next deployment.</remarks>
    public const string HeldBack = "SG104";

    /// <summary>A live rule is in no state or row, and is adopted.</summary>
    /// <remarks>If it is unwanted, remove it after the cutover.</remarks>
    public const string LiveOnly = "SG105";

    /// <summary>A rule of Terraform's state is not live, and is not created.</summary>
    /// <remarks>If it is wanted, add a row.</remarks>
    public const string StateOnly = "SG106";

    /// <summary>A group is not in this region or account.</summary>
    /// <remarks>Check the region and credentials.</remarks>
    public const string MissingGroup = "SG107";

    /// <summary>EC2 cannot be read, or its answers do not fit together.</summary>
    /// <remarks>Check the credentials, and try again.</remarks>
    public const string Ec2 = "SG108";

    /// <summary>Pulumi's state does not show the import.</summary>
    /// <remarks>Run <c>sgctl adopt --apply</c> again.</remarks>
    public const string NotImported = "SG109";

    /// <summary>Terraform's plan blocks the surgery.</summary>
    /// <remarks>Edit the resource that is named, and plan again.</remarks>
    public const string Surgery = "SG110";

    /// <summary>A group or its rules are not adopted.</summary>
    /// <remarks>If you want it, run the command that is printed.</remarks>
    public const string NotAdopted = "SG111";

    /// <summary>The import would write the provider's default tags.</summary>
    /// <remarks>Set <c>aws:defaultTags</c> after the cutover.</remarks>
    public const string DefaultTags = "SG112";

    /// <summary>sgctl may read another account than Pulumi writes.</summary>
    /// <remarks>Set <c>aws:allowedAccountIds</c>, and sign in there.</remarks>
    public const string Account = "SG113";

    /// <summary><c>pulumi</c> failed, is too old, or was declined.</summary>
    /// <remarks>Fix what it printed, and run the command again.</remarks>
    public const string Pulumi = "SG114";

    /// <summary>A live range has host bits, and cannot be imported.</summary>
    /// <remarks>Add the plain range in EC2, and revoke that rule.</remarks>
    public const string HostBits = "SG115";

    /// <summary>Sample rules are in the way of an adoption.</summary>
    /// <remarks>Take them out of <c>ruleFiles</c>.</remarks>
    public const string Sample = "SG116";

    /// <summary>The project's libraries and sgctl differ in version.</summary>
    /// <remarks>Run <c>sgctl init --upgrade</c>, or upgrade sgctl.</remarks>
    public const string Libraries = "SG117";

    /// <summary><c>terraform</c> or <c>tofu</c> failed, or was declined.</summary>
    /// <remarks>Fix what it printed, and run the command again.</remarks>
    public const string Terraform = "SG118";

    /// <summary>A finding on an adopted rule is waived.</summary>
    /// <remarks>Review the waivers in <c>sgctl report</c>.</remarks>
    public const string Waived = "SG119";

    /// <summary>Other code owns a group or tag that the stack uses.</summary>
    /// <remarks>Check that it leaves your rules alone.</remarks>
    public const string OtherOwner = "SG120";

    /// <summary>A variable that changes what Pulumi does is not passed on.</summary>
    /// <remarks>Unset it.</remarks>
    public const string Withheld = "SG121";

    /// <summary>Adopted groups stay protected under <c>protectGroups: false</c>.</summary>
    /// <remarks>Give each its own <c>protect</c>.</remarks>
    public const string StillProtected = "SG122";

    /// <summary>A group has a successor, and is not retired yet.</summary>
    /// <remarks>Move its members, and then retire it.</remarks>
    public const string Succession = "SG123";

    /// <summary>Other environments may run the Terraform code.</summary>
    /// <remarks>Check that their plans change nothing.</remarks>
    public const string SharedCode = "SG124";

    /// <summary>Terraform code is left that was for the adopted groups.</summary>
    /// <remarks>Remove it.</remarks>
    public const string Leftover = "SG125";

    /// <summary>sgctl cannot read the other end of a flow.</summary>
    /// <remarks>Make sure that the other stack is deployed, or use credentials that can read it.</remarks>
    public const string OtherEnd = "SG126";

    /// <summary>EC2 differs from the files, and the deployment does not fix that.</summary>
    /// <remarks>Deploy with <c>--refresh</c>.</remarks>
    public const string DriftStays = "SG127";

    /// <summary>sgctl has not seen all that your own program adds.</summary>
    /// <remarks>Start the program with <c>StackProgram.RunAsync</c>, or fix what is named.</remarks>
    public const string UnseenCode = "SG128";

    /// <summary>The finding <c>exposed</c>.</summary>
    /// <remarks>Narrow the peer, or waive it.</remarks>
    public const string Exposed = "SG201";

    /// <summary>The finding <c>covered</c>.</summary>
    /// <remarks>Remove the row, or waive it.</remarks>
    public const string Covered = "SG202";

    /// <summary>The finding <c>one-sided</c>.</summary>
    /// <remarks>Add the egress, or waive it.</remarks>
    public const string OneSided = "SG203";

    /// <summary>The finding <c>near-quota</c>.</summary>
    /// <remarks>Split the group, or waive it.</remarks>
    public const string NearQuota = "SG204";

    /// <summary>The finding <c>expired</c>.</summary>
    /// <remarks>Remove the row, or move its date.</remarks>
    public const string Expired = "SG205";

    /// <summary>A quota is passed while the change is deployed.</summary>
    /// <remarks>Deploy it in smaller steps.</remarks>
    public const string QuotaDuringChange = "SG206";

    /// <summary>A rule's name changes, and its traffic does not.</summary>
    /// <remarks>Run the printed <c>pulumi state rename</c> first.</remarks>
    public const string Renamed = "SG207";

    /// <summary>The revision has no such stack, so all is new.</summary>
    /// <remarks>Check the revision.</remarks>
    public const string NoEarlierStack = "SG208";

    /// <summary>The edit can cut traffic with no change in the rows.</summary>
    /// <remarks>Follow the steps in the message.</remarks>
    public const string HiddenCut = "SG209";

    /// <summary>A policy row is broken, or cannot be checked.</summary>
    /// <remarks>Change the rules, or ask the policy's owner.</remarks>
    public const string Policy = "SG210";

    /// <summary>All rules of a file have left the stack.</summary>
    /// <remarks>Restore the file, unless that is meant.</remarks>
    public const string FileGone = "SG211";

    /// <summary>A rule expires within two weeks.</summary>
    /// <remarks>Remove the row, or move its date.</remarks>
    public const string Expiring = "SG212";

    /// <summary>A policy row depends on an output of your program.</summary>
    /// <remarks>Nothing: the deployment checks it when the value is known.</remarks>
    public const string PolicyOnOutput = "SG213";

    /// <summary>A prefix list is not valid, or too long for one deployment.</summary>
    /// <remarks>Correct it, or add entries in steps.</remarks>
    public const string PrefixList = "SG301";

    /// <summary>A role or statement is not valid.</summary>
    /// <remarks>Correct the key that is named.</remarks>
    public const string Role = "SG302";

    /// <summary>An instance or volume is not valid.</summary>
    /// <remarks>Correct the key that is named.</remarks>
    public const string Instance = "SG303";

    /// <summary>A flow log is damaged, lacks a field, or is passed over.</summary>
    /// <remarks>Fetch it again, or give <c>--flow-log-format</c>.</remarks>
    public const string FlowLog = "SG401";
}
