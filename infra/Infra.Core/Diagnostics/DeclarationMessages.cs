namespace Infra.Core.Diagnostics;

/// <summary>The messages about turning rows and imports into declarations.</summary>
internal static class DeclarationMessages
{
    public static Message BothDirections() =>
        new(Codes.Direction, "the rule is both ingress and egress: keep one direction");

    public static Message NoDirection() => new(Codes.Direction, "the rule has no direction: write ingress or egress");

    public static Message NotADirection(string text) =>
        new(Codes.Direction, $"{Wording.Quote(text)} is not a direction: write ingress or egress");

    public static Message EmptyPolicy(string columns) =>
        new(
            Codes.EmptyFile,
            $"the policy has no rows: add some under the header {columns}, or take the file out of 'policy'"
        );

    public static Message NoFileMatches(string path) =>
        new(
            Codes.FileAccess,
            $"no file matches {Wording.Quote(path)}, and deploying without it would delete its rules: "
                + "check the path, which is relative to Pulumi.yaml"
        );

    public static Message NoPolicyFile(string pattern) =>
        new(
            Codes.FileAccess,
            $"no policy file matches {Wording.Quote(pattern)}: check the path, which is relative to Pulumi.yaml"
        );

    public static Message GroupsOnlyInFlows(string only) =>
        new(
            Codes.FlowGroups,
            $"only flows declare {only}: check that each is meant as a new group, and list it under 'groups'"
        );

    public static Message GroupIdUsedTwice(string id, string key) =>
        new(
            Codes.ImportConflict,
            $"{id} or the key '{key}' is adopted, or is another group of this stack too: remove 'id'"
        );

    public static Message ImportListedTwice(string key) =>
        new(Codes.ImportConflict, $"{Wording.Quote(key)} is listed twice: restore the file from version control");

    public static Message ImportedTwice(string id) =>
        new(Codes.ImportConflict, $"{id} is imported twice: restore the file from version control");

    public static Message NameWithTwoIds(string name, string id) =>
        new(
            Codes.Key,
            $"the group {Wording.Quote(name)} has the ID {id} here, and another "
                + "row pairs that name or ID differently: give each group one name of its own"
        );

    public static Message NoGroup() => new(Codes.Key, "the row has no group: give its key, also where it repeats");

    public static Message CellGivesNoPeer(string text) =>
        new(Codes.NoPeer, $"{Wording.Quote(text)} gives no peer: write one");

    public static Message FlowIncomplete(string field) => new(Codes.NoPeer, $"the flow has no {field}: give one");

    public static Message NoPeer() =>
        new(
            Codes.NoPeer,
            "a rule needs a peer, and none is implied: give a range, a group or a prefix list "
                + "(0.0.0.0/0 is anywhere)"
        );

    public static Message EmptyPeerList(string name) =>
        new(Codes.NoRules, $"${{{name}}} is an empty list and gives no rule: add a value, or remove the row");

    public static Message IdMakesNewGroup(string id, string key) =>
        new(
            Codes.NotAdopted,
            $"the rows of {id} make a new group, '{key}'. If other code owns {id}, add them to it with 'groups: "
                + $"{{ KEY: {{ id: {id} }} }}'. To manage it here, run 'sgctl adopt --group-id {id}'"
        );

    public static Message BadSelf(string text) =>
        new(Codes.Peer, $"{Wording.Quote(text)} is not a value for 'self': write true or false");

    public static Message OwnEndIsNarrowed(string known, string label, string text) =>
        new(
            Codes.Peer,
            $"an {known} rule applies to all members of its group, so "
                + $"{Wording.Quote(label)} cannot be {Wording.Quote(text)}: empty that cell"
        );

    public static Message PeerInWrongColumn(string word, string label, string wanted) =>
        new(
            Codes.Peer,
            $"{Wording.Quote(word)} does not belong under "
                + $"{Wording.Quote(label)}: write {wanted}, or move it to the field for its kind"
        );

    public static Message SpanOfAddresses(string text, string detail) =>
        new(Codes.Peer, $"{Wording.Quote(text)} is a span of addresses, and a rule takes ranges: " + detail);

    public static Message BadExpectation(string other) =>
        new(Codes.PolicyFile, $"{Wording.Quote(other)} is not what to expect: write allow or deny");

    public static Message BadPolicyHeader(string columns) =>
        new(
            Codes.PolicyFile,
            $"a policy has the columns {columns}, each once, and only 'except' may be left out: correct the header"
        );

    public static Message PatternMatchesNoGroup(string word) =>
        new(
            Codes.PolicyFile,
            $"{Wording.Quote(word)} matches no group of this stack, so it checks nothing here: check the pattern"
        );

    public static Message PolicyRowIncomplete(string column) =>
        new(Codes.PolicyFile, $"the row has no '{column}': give one");

    public static Message PolicyRowWithoutGroup() =>
        new(
            Codes.PolicyFile,
            "security groups say nothing of traffic with no group at either end: let 'from' or 'to' name "
                + "groups alone"
        );

    public static Message PolicyRowWithoutTraffic() =>
        new(Codes.PolicyFile, "the row names no traffic: write 'all', or such as tcp/443");

    public static Message PortsContradictIcmp(object service, object named) =>
        new(Codes.Ports, $"the ports say {service}, and the ICMP columns {named}: keep one");

    public static Message PortsGivenTwice() =>
        new(Codes.Ports, "the rule gives its ports twice: keep the port, or from and to");

    public static Message SourcePort(string label) =>
        new(
            Codes.Ports,
            "a security group cannot filter by source port, so the rule "
                + $"would allow more than {Wording.Quote(label)} says: empty that cell"
        );

    public static Message IcmpTypeOnAllTraffic() =>
        new(
            Codes.PortsNotApplied,
            "the rule has an ICMP type, and would allow all traffic: write icmp as the protocol"
        );

    public static Message NotADate(string text) =>
        new(Codes.Review, $"{Wording.Quote(text)} is not a date with one reading: write it as YYYY-MM-DD");

    public static Message WaiverWithoutReason(string halves) =>
        new(Codes.Review, $"a waiver needs a reason: write '{halves}: why it is accepted'");

    public static Message ImportFileVersion(int version) =>
        new(
            Codes.Syntax,
            $"this is not an import file of version {version}: restore it, or upgrade if a newer sgctl wrote it"
        );

    public static Message NotTags(string text) =>
        new(
            Codes.Tags,
            $"{Wording.Quote(text)} is not a list of tags: write "
                + "'team=web; env=dev' or a JSON object of strings, with each key once"
        );

    public static Message FlowWithoutGroup() =>
        new(
            Codes.UnknownGroup,
            "neither end of the flow is a group of this stack, so it gives no rule: name a group at one end"
        );

    public static Message FlowWouldCreateGroup(string key, string fix, string detail) =>
        new(
            Codes.UnknownGroup,
            $"the flow would create a group '{key}': "
                + $"{fix}{detail} If a new group is meant, list it under 'groups'"
        );

    public static Message UnknownGroup(string key, string fix) =>
        new(Codes.UnknownGroup, $"there is no group '{key}' in this stack: {fix}");

    public static Message UnknownPolicyGroup(string word, string fix) =>
        new(Codes.UnknownGroup, $"there is no group {Wording.Quote(word)} in this stack: " + fix);

    public static Message UnknownVariable(string name, string detail) =>
        new(Codes.UnknownVariable, $"there is no variable {Wording.Quote(name)}: " + detail);

    public static Message VariableStaysInText(string name) =>
        new(
            Codes.UnknownVariable,
            $"${{{name}}} has no value that text can use, and "
                + $"stays as it is: define it under 'variables', or write $${{{name}}} if that is meant"
        );

    public static Message VariableOutOfSight(string name) =>
        new(
            Codes.HiddenValue,
            $"${{{name}}} is in no file that sgctl can read, so this rule is "
                + "not checked: pass --config-json to check it with Pulumi's values"
        );

    public static Message BadVariable(string name, string problem) =>
        new(Codes.Variable, $"the variable {Wording.Quote(name)} {problem}");

    public static Message CircularVariable(string text) =>
        new(
            Codes.Variable,
            $"{Wording.Quote(text)} refers to itself, or through too many other variables: give it a value"
        );

    public static Message DeferredVariableMisused(string name) =>
        new(
            Codes.Variable,
            $"${{{name}}} is secret or known only at deployment, so it can "
                + "only be a whole peer: use a plain variable here"
        );

    public static Message EmptyList(string text) =>
        new(Codes.Variable, $"{Wording.Quote(text)} is an empty list: give it a value");

    public static Message ListAtOneEndOfRange(string text) =>
        new(Codes.Variable, $"{Wording.Quote(text)} has several values: use it for both from and to, or as the port");

    public static Message NotOneGroupId(string? id) =>
        new(Codes.Variable, $"{id} is not one ID: give each group a key of its own");

    public static Message UnclosedVariable(string text) =>
        new(Codes.Variable, $"{Wording.Quote(text)} has no closing brace: write ${{name}}");
}
