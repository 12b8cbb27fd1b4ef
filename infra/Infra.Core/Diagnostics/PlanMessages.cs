namespace Infra.Core.Diagnostics;

/// <summary>The messages about planning, checks and findings.</summary>
internal static class PlanMessages
{
    public static Message PeerInOtherVpc(string group, string own, object peer, string other) =>
        new(
            Codes.AcrossVpcs,
            $"'{group}' is in {own} and '{peer}' in {other}, so EC2 takes this rule only over a peering, or "
                + "for ingress over a transit gateway with group references: connect the VPCs first, or use a range"
        );

    public static Message DefaultGroupIsEmptied() =>
        new(
            Codes.DefaultGroup,
            "the first deployment revokes every "
                + "rule that the VPC's default group has: if it is in use, run 'sgctl adopt --group-id' on it first"
        );

    public static Message DefaultGroupIsFixed() =>
        new(Codes.DefaultGroup, "the VPC's default group cannot be named, described or renamed: remove those keys");

    public static Message NotTheDefaultGroup(string name) =>
        new(
            Codes.DefaultGroup,
            $"'default' is a new group named {name}, and not "
                + "the VPC's default group: add the setting 'defaultGroup' to manage that one"
        );

    public static Message ImportWritesDefaultTags(string count) =>
        new(
            Codes.DefaultTags,
            $"the import would write 'aws:defaultTags' to {count}, which changes no "
                + "traffic: for a cutover with no write, set them only after 'sgctl adopt --finish'"
        );

    public static Message EmptyStack() =>
        new(
            Codes.EmptyStack,
            "the stack declares nothing, and deploying it would "
                + "delete all that it has: add 'ruleFiles' or 'groups', or use 'pulumi destroy' if that is meant"
        );

    public static Message GroupNameTaken(string key, string otherKey, string name) =>
        new(
            Codes.GroupName,
            $"'{key}' and '{otherKey}' are both "
                + $"named {Wording.Quote(name)}, and a name is unique in its VPC: set another 'name'"
        );

    public static Message RefusedGroupName(string name, string key) =>
        new(
            Codes.GroupName,
            $"EC2 refuses the group name {Wording.Quote(name)}: "
                + $"set a 'name' for '{key}' that is not 'default', and has no 'sg-' in front "
                + "or spaces around it"
        );

    public static Message RowHeldBack(object rule) =>
        new(
            Codes.HeldBack,
            $"'{rule}' is not live, so the cutover "
                + "leaves it out: it is created after 'sgctl adopt --finish', unless you remove the row"
        );

    public static Message GroupDescribedTwice(string key, string what, object location) =>
        new(Codes.Key, $"'{key}' has another {what} at {location}: keep one, or give the groups different keys");

    public static Message KeyUsedTwice(string key) =>
        new(Codes.Key, $"the key '{key}' is used twice, and keys ignore case: keep one");

    public static Message MatchesNoPacket(object rule, string problem) =>
        new(Codes.MatchesNothing, $"'{rule}' matches no packet, since {problem}");

    public static Message NoEgress(string without, string detail) =>
        new(
            Codes.NoEgress,
            $"{without} "
                + $"{detail} no egress rule, and none is implied: "
                + "members can answer, but cannot open a connection. Add an egress rule if they must, "
                + "or write 'no-egress: REASON' under 'waive' in one of the group's rows"
        );

    public static Message DefaultVpcBesideAdopted(string key, string vpcs) =>
        new(
            Codes.NoVpc,
            $"'{key}' goes to the default VPC, and the adopted groups are in {vpcs}: give it a "
                + "'vpcId' under 'groups', or set 'vpc' for the stack"
        );

    public static Message OwnerMayRevoke(string key) =>
        new(
            Codes.OtherOwner,
            $"if the owner of '{key}' uses inline blocks or an exclusive resource, its next apply revokes "
                + "this stack's rules there: check that it does not, and then say so with 'foreignRules: "
                + $"[{{ group: {key} }}]'"
        );

    public static Message ExclusiveMeetsForeign(string revoking) =>
        new(
            Codes.Ownership,
            $"'exclusive' would revoke these foreign rules in "
                + $"{revoking}: turn it off there, or limit "
                + "this entry of 'foreignRules' to other groups with 'group'"
        );

    public static Message ForeignRuleWithoutPattern() =>
        new(
            Codes.Ownership,
            "this entry of 'foreignRules' would match every rule: give a 'group', 'description' or 'tag'"
        );

    public static Message OwnedGroupDescribed(string key) =>
        new(
            Codes.Ownership,
            $"other code owns '{key}', so the stack cannot name, describe, tag, place or protect it: keep "
                + "only 'id' and its rules"
        );

    public static Message OwnedGroupExclusive(string key) =>
        new(
            Codes.Ownership,
            $"'exclusive' would revoke the rules that the owner of '{key}' has there: set 'exclusive: "
                + "false' for this group"
        );

    public static Message PolicyBroken(object row, string reason, string certain) =>
        new(
            Codes.Policy,
            $"the policy says '{row}' ({reason}), and {certain}: change the rules, or ask the policy's owner"
        );

    public static Message PolicyUndecided(object row, string text) =>
        new(
            Codes.Policy,
            $"sgctl cannot tell whether '{row}' holds, since it cannot read a value and {text}: "
                + "'sgctl deploy' checks it with Pulumi's values"
        );

    public static Message PortZeroAlone(object service) =>
        new(Codes.PortZero, $"{service} allows port 0 alone, which nothing uses: write 0-65535 for every port");

    public static Message OverQuota(string group, object use, int rulesPerGroup) =>
        new(
            Codes.Quota,
            $"'{group}' has {use}, and the quota is {rulesPerGroup}: merge ranges, split the "
                + "group, or set 'rulesPerGroup' to your account's quota"
        );

    public static Message FormerKeyInUse(string key, string otherKey, object use) =>
        new(
            Codes.Rename,
            $"'{key}' is renamed from '{otherKey}', but '{otherKey}' is "
                + $"still a group ({use}): use the new key there too, or remove 'renamedFrom'"
        );

    public static Message FormerKeyOfTwo(string key, string formerKeys, string otherKey) =>
        new(Codes.Rename, $"'{key}' is the former key of both '{formerKeys}' and '{otherKey}': keep it on one");

    public static Message MayRepeatVpcRange(object peer, object location) =>
        new(
            Codes.RepeatedRule,
            $"if {peer} is the VPC's range, this rule repeats the one with ${{vpc_cidr}} at "
                + $"{location}, and EC2 refuses it: remove one. If it is not, write 'covered: "
                + "REASON' under 'waive'"
        );

    public static Message RepeatedBySecret(object rule, object location) =>
        new(Codes.RepeatedRule, $"with its secret filled in, '{rule}' repeats the rule at {location}: remove one");

    public static Message RepeatedRule(object rule, object location, object otherLocation) =>
        new(
            Codes.RepeatedRule,
            $"'{rule}' is given at {location} and again at {otherLocation}, and is kept once: remove one"
        );

    public static Message RepeatedWithAccount(object rule, object location) =>
        new(
            Codes.RepeatedRule,
            $"'{rule}' is also given at {location} with the peer's account, and is kept once: remove this one"
        );

    public static Message RepeatedWithOtherAccount(object location) =>
        new(
            Codes.RepeatedRule,
            $"this rule repeats the one at {location} with another account for the same group: keep the right one"
        );

    public static Message AdoptedGroupWouldBeReplaced(
        string key,
        string id,
        string otherKey,
        string actual,
        string wanted
    ) =>
        new(
            Codes.Replacement,
            $"'{key}' is {id}, whose "
                + $"{otherKey} is {Wording.Quote(actual)}, and {Wording.Quote(wanted)} would replace the "
                + $"group: remove '{otherKey}'"
        );

    public static Message BadTag(string key, string problem) =>
        new(Codes.Tags, $"the tag {Wording.Quote(key)} {problem}");

    public static Message TooManyTags(int count) =>
        new(Codes.Tags, $"there are {count} tags, and EC2 allows 50: remove some");

    public static Message TooManyTagsWithDefaults(int count) =>
        new(Codes.Tags, $"there are {count} tags with 'aws:defaultTags', and EC2 allows 50: remove some");

    public static Message RefusedCharacter(
        string what,
        string text,
        object character,
        int otherCharacter,
        string marks
    ) =>
        new(
            Codes.Text,
            $"the {what} {Wording.Quote(text)} has the character \"{character}\" "
                + $"(U+{otherCharacter:X4}), which EC2 refuses: use a-z, A-Z, 0-9, spaces and {marks}"
        );

    public static Message TextTooLong(string what, int text) =>
        new(Codes.Text, $"the {what} has {text} characters: shorten it to 255");

    public static Message AdoptedGroupUndeclared(string key, string id) =>
        new(
            Codes.UnclaimedImport,
            $"the adopted group '{key}' "
                + $"({id}) is no longer declared: restore its rows, list it under 'groups' "
                + "with 'renamedFrom' if "
                + "its key changed, or take it out of this file to let it go"
        );

    public static Message ImportWithoutRow(string name, string id) =>
        new(
            Codes.UnclaimedImport,
            $"no row gives the rule {name} "
                + $"({id}), which waits to be imported: restore the row, and edit it after "
                + "'sgctl adopt --finish'"
        );

    public static Message VpcRangeOfOtherVpc(string group, string vpc) =>
        new(
            Codes.Variable,
            $"${{vpc_cidr}} would be the default VPC's range, but "
                + $"'{group}' is in {vpc}: set 'vpc: {{id: {vpc}}}' for the stack"
        );
}
