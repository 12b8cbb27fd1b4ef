namespace Infra.Core.Diagnostics;

/// <summary>The messages about adopting live groups.</summary>
internal static class AdoptionMessages
{
    public static Message LabelsHeldBack(object rule, string? description, string tags) =>
        new(
            Codes.HeldBack,
            $"'{rule}' has the description '{description}' and the tags "
                + $"'{tags}' in "
                + "EC2: it is imported with those, and gets this row's after 'sgctl adopt --finish'"
        );

    public static Message RowNotLive(object rule) =>
        new(Codes.HeldBack, $"'{rule}' is not live: the next 'pulumi up' creates it");

    public static Message HostBitsBlockImport(object keyed, string range, string hostBitsFix) =>
        new(
            Codes.HostBits,
            $"'{keyed}' is {range} in EC2, and the provider refuses to import a range with host bits: "
                + $"{hostBitsFix}"
        );

    public static Message HostBitsCleared(string? withHostBits, object rule) =>
        new(
            Codes.HostBits,
            $"{withHostBits} has host bits set, and is written as '{rule}', which EC2 "
                + "takes it for: check that the whole range is meant"
        );

    public static Message GroupOfOtherStack(string id, string key, string stack) =>
        new(
            Codes.ImportConflict,
            $"{id} is the group '{key}' of the stack {stack}, and with two owners either could delete it: leave it "
                + $"out. To add rules to it here, set 'groups: {{ {key}: {{ id: {id} }} }}'"
        );

    public static Message MayGetSecondName(object rule, object added, string fix) =>
        new(
            Codes.ImportConflict,
            $"'{rule}' may be deployed as the live rule '{added}', and a second name would delete that: {fix}"
        );

    public static Message PeerSpeltOtherwise(object peer) =>
        new(Codes.ImportConflict, $"EC2 spells this peer {peer}, and the import must not change it: write that");

    public static Message PendingRuleChanged(string? id, string name, object rule) =>
        new(
            Codes.ImportConflict,
            $"{id} waits to be imported as {name}, and is now "
                + $"'{rule}' in EC2: change it back, or revoke it and add it as a new rule"
        );

    public static Message PulumiStateNotSeen() =>
        new(
            Codes.ImportConflict,
            "sgctl could not see Pulumi's state, so it cannot tell whether the stack holds these rules under "
                + "other names: import them with --apply or 'sgctl deploy', which check that, and not with "
                + "'pulumi up'"
        );

    public static Message StateDiffersFromEc2(object rule) =>
        new(
            Codes.ImportConflict,
            $"Pulumi holds '{rule}', and EC2 has it otherwise or not at all: run 'sgctl deploy --refresh', "
                + "and adopt again"
        );

    public static Message TwoLiveRulesAlike(string id, string? otherId, object rule) =>
        new(Codes.ImportConflict, $"{id} and {otherId} are both '{rule}': revoke one of them first");

    public static Message UnusedImportFile(string setup, string path) =>
        new(
            Codes.ImportConflict,
            "this import file exists, and "
                + $"the stack does not use it: add '{setup}: {path}' if it "
                + "is this stack's, or "
                + "choose another folder with --out"
        );

    public static Message WouldGetSecondName(string? id, string name, string otherName, string fix) =>
        new(
            Codes.ImportConflict,
            $"Pulumi holds {id} as {name}, and importing it as {otherName} would delete it: {fix}"
        );

    public static Message LiveAndNotInState(object rule, string? id) =>
        new(
            Codes.LiveOnly,
            $"'{rule}' ({id}) is live and not in the state, and is adopted: check "
                + "that it is wanted. If another Terraform configuration manages it, add that --state"
        );

    public static Message LiveRuleGetsRow(object keyed) =>
        new(Codes.LiveOnly, $"'{keyed}' is live and had no row: it gets one");

    public static Message GroupsNotLive(string ids, string detail, string region, string otherDetail) =>
        new(Codes.MissingGroup, $"{ids} {detail} not in {region}: " + otherDetail);

    public static Message GroupWithoutRules(string keys, string id) =>
        new(Codes.NoRules, $"the group '{keys}' ({id}) has no rules, and so no row");

    public static Message RuleStaysWithTerraform(string address, string groupId) =>
        new(
            Codes.NotAdopted,
            $"{address} stays with Terraform, since its group is not in this state: add the "
                + $"--state that has {groupId}, or --group-id {groupId}, to adopt that group"
        );

    public static Message ImportedUnderOtherNames(string? id, string name, string holders) =>
        new(
            Codes.NotImported,
            $"{id} should be {name} alone, and is {holders}: remove the others with 'pulumi state delete'"
        );

    public static Message NotImportedYet(string name, string? id) =>
        new(Codes.NotImported, $"{name} ({id}) is not imported yet: run 'pulumi up', and export the stack again");

    public static Message UpdateDidNotEnd() =>
        new(
            Codes.NotImported,
            "the last update did not end: run 'pulumi refresh', which clears its pending operations, and "
                + "import again"
        );

    public static Message MayHaveOtherOwner(string owner, string id) =>
        new(
            Codes.OtherOwner,
            $"by its description or tags, {owner} may own {id}, and would revoke the rules that this "
                + "stack adds: if it does, adopt it from there, or leave it there and add rules with "
                + $"'groups: {{ KEY: {{ id: {id} }} }}'"
        );

    public static Message TagStaysWithTerraform(string address, string id) =>
        new(
            Codes.OtherOwner,
            $"{address} stays with Terraform, and the stack keeps its tag on {id} too, so a change on one "
                + "side is undone by the other: list the tag's key in 'aws:ignoreTags', or forget that "
                + "resource with a 'removed' block"
        );

    public static Message SampleDropped(string found, string detail) =>
        new(Codes.Sample, $"the stack no longer reads the sample rules in {found}{detail}");

    public static Message SampleInTheWay() =>
        new(
            Codes.Sample,
            "these sample rules would join the adopted groups, or be created beside them: take the file out of "
                + "the stack's 'ruleFiles', or adopt into a new project from 'sgctl init'"
        );

    public static Message InStateAndNotLive(object rule) =>
        new(
            Codes.StateOnly,
            $"'{rule}' is in the state and not live, and is not created: add a row after "
                + "the cutover if it is wanted"
        );

    public static Message UnreadableResource(string unreadable) =>
        new(
            Codes.Syntax,
            $"{unreadable} cannot be read, so Terraform might keep a rule that it would later "
                + "revoke: run 'terraform apply -refresh-only', and pull the state again"
        );

    public static Message AdoptLacksSettings() =>
        new(
            Codes.HiddenValue,
            "sgctl cannot read all of the stack's settings, so it cannot match them: pass --config-json"
        );

    public static Message FolderReadByOtherStack(string other, string shared, string path) =>
        new(
            Codes.Usage,
            $"the stack '{other}' reads {Wording.Quote(shared)}, and would "
                + $"deploy {path} too: choose another folder with --out"
        );

    public static Message KeyForOtherGroup(string keys) =>
        new(Codes.Usage, $"--key names {keys}, which is not among the groups to adopt: check the ID");

    public static Message NoGroupSelected() =>
        new(
            Codes.Usage,
            "there is no group to adopt: check the state and the selection, or name groups with --group-id"
        );

    public static Message PatternMatchesNothing(string idle, string inState) =>
        new(
            Codes.Usage,
            $"{Wording.Quote(idle)} matches no group of the state: give an address, "
                + "a module, an ID or a name. The groups are "
                + $"{inState}"
        );

    public static Message FindingWaived(string key, string same) =>
        new(
            Codes.Waived,
            $"the finding '{key}' is waived for {same}, as adopted unchanged: 'sgctl "
                + "report' lists the waivers, and taking one out of this file brings its finding back"
        );

    public static string IdHasAKey(string id, string held, string wanted) =>
        $"{id} is already the group '{held}', and one ID cannot have two keys: "
        + $"to call it '{wanted}', use 'renamedFrom'";

    public static string KeyHasAnId(string key, string holders, string id) =>
        $"the key '{key}' belongs to {holders}, and giving it {id} would delete that "
        + $"group: choose another with --key {id}=KEY";
}
