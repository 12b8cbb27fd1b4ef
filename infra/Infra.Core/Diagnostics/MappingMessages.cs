namespace Infra.Core.Diagnostics;

/// <summary>The messages about mapping columns and variables to fields.</summary>
internal static class MappingMessages
{
    public static Message PeersWithoutPorts(string key) =>
        new(Codes.AllowsLess, $"{Wording.Quote(key)} holds peers and no ports, and is not read");

    public static Message NeedsSelect(string reason, string paths) =>
        new(Codes.AllowsLess, $"{reason}: give 'sgctl add' the path, as in --select {paths}");

    public static Message IgnoredColumnGivesField(string label, string text) =>
        new(
            Codes.AllowsMore,
            $"the entry ignores {Wording.Quote(label)}, which says {Wording.Quote(text)} for this rule: "
                + "take it out of 'columns'. To drop it from a group or from the file's top alone, name it "
                + $"group.{label} or var.{label}"
        );

    public static Message LastRowCutShort() =>
        new(
            Codes.AllowsMore,
            "the last row is short and has no line end, so the file may be cut off, and its last value too: "
                + "check the row, and end it with a line break"
        );

    public static Message MergeAddsPeer(string key, string otherKey) =>
        new(
            Codes.AllowsMore,
            $"{Wording.Quote(key)} would add to the merged {Wording.Quote(otherKey)}, and not "
                + $"replace it: write all of the rule's peers under {Wording.Quote(otherKey)}"
        );

    public static Message ModuleDefaultEgress(string list, string? scalar) =>
        new(
            Codes.AllowsMore,
            $"there is no 'egress_{list}', so this rule goes to {scalar}, as in the module: "
                + "set that variable, to [] for none"
        );

    public static Message SheetNotInForce() =>
        new(
            Codes.AllowsMore,
            "the sheet's name says that its rules are not in force, but every sheet is deployed: add each "
                + "wanted sheet with 'sgctl add' and --select"
        );

    public static Message VariableNotForGroups(string key) =>
        new(Codes.AllowsMore, $"by its name, {Wording.Quote(key)} holds no rules that a security group should allow");

    public static Message GroupSwitchedOff(string key, string text) =>
        new(
            Codes.Deny,
            $"{Wording.Quote(key)} is {text}, so the group is switched off, but all that a file holds is "
                + "deployed: remove the group, or 'select' the others"
        );

    public static Message RulesSwitchedOff(string key, string rules) =>
        new(Codes.Deny, $"{Wording.Quote(key)} is off, but the rules of {Wording.Quote(rules)} would be deployed");

    public static Message HeadingOfOtherDirection(string heading, string taken) =>
        new(
            Codes.Header,
            $"this heading says {Wording.Quote(heading)}, and the rows below it would be {taken}: give each row its "
                + "direction, in a column 'type'"
        );

    public static Message NoRules() =>
        new(
            Codes.EmptyFile,
            "the file has no rules, and deploying it would delete those it had: add rules, or take it out of "
                + "'ruleFiles'"
        );

    public static Message WhereMatchesNothing(int leftOut) =>
        new(
            Codes.EmptyFile,
            $"'where' matches none of the {leftOut} rows, and deploying that would delete their rules: check "
                + "its columns and values"
        );

    public static Message BadHeader(string problem, string unknown, string ask) =>
        new(Codes.Header, $"{problem}.{unknown} Name the columns as the manual does, or {ask}");

    public static Message GroupsWithoutRules() =>
        new(
            Codes.Header,
            "this lists groups, and not their rules: in the console, choose the action that exports the "
                + "inbound/outbound rules to CSV"
        );

    public static Message IdleValues(string key) =>
        new(
            Codes.Header,
            $"'values' names {Wording.Quote(key)}, and no such column has a cell that is read: write its header "
                + "as it stands in the file"
        );

    public static Message NoSuchMappedColumn(string key, string detail) =>
        new(
            Codes.Header,
            $"'columns' names {Wording.Quote(key)}, and the file has no such "
                + $"{detail}: write its name as "
                + "it stands there"
        );

    public static Message NoSuchWhereColumn(string key, string fix) =>
        new(Codes.Header, $"'where' names {Wording.Quote(key)}, and there is no such column: " + fix);

    public static Message SetBesideColumn(string label, string labels) =>
        new(
            Codes.Header,
            $"'set' gives {Wording.Quote(label)}, and so does the column {Wording.Quote(labels)}: "
                + "take it out of 'set'"
        );

    public static Message SheetWithoutGroup() =>
        new(
            Codes.Header,
            "several sheets hold rules, and this one does not say whose: add a 'group' column, or add each "
                + "sheet with 'sgctl add' and --select"
        );

    public static Message StrictEntryLacksVariable(string key) =>
        new(Codes.Header, $"the entry is strict, and does not name {Wording.Quote(key)}");

    public static Message IgnoredKeys(string unknown) => new(Codes.Ignored, $"ignored keys: {unknown}");

    public static Message IgnoredVariables(string rest) =>
        new(Codes.Ignored, $"ignored, since they are no rules or groups: {rest}");

    public static Message FileNameIsNoKey(string ask) =>
        new(Codes.Key, $"there is no group column, and the file's name cannot be a key: {ask}");

    public static Message GroupWithoutName() => new(Codes.Key, "a group in a list needs a 'name': add one");

    public static Message WhereLeavesOut(int leftOut, int kept) =>
        new(Codes.LeftOut, $"'where' leaves out {leftOut} of {kept} rows");

    public static Message SourcesAlone() =>
        new(Codes.NoRules, "'sources' gives no rule by itself: add 'ports', a 'profile' or 'ingress' to the group");

    public static Message EmptyPortList() =>
        new(Codes.Ports, "the list of ports is empty: give one, or remove the rule");

    public static Message UnknownNamedRule(string name) =>
        new(
            Codes.Ports,
            $"{Wording.Quote(name)} is not a named rule of terraform-aws-modules/security-group: give the "
                + "rule's protocol and ports"
        );

    public static Message FieldWhereRulesBelong(string key) =>
        new(
            Codes.Setting,
            $"{Wording.Quote(key)} is a field of one rule, where a list or map of rules belongs: put "
                + "the rule in a list, which in YAML takes '- ' before it"
        );

    public static Message KeyInTwoSpellings(string name) =>
        new(Codes.Setting, $"'{name}' is given twice, in two spellings: keep one");

    public static Message MissingKey(string key, string example) =>
        new(Codes.Setting, $"'{key}' is missing: add '{key}: {example}'");

    public static Message NoSuchPath(string step, string fix) =>
        new(Codes.Setting, $"'select' names {Wording.Quote(step)}, which is not here: " + fix);

    public static Message NothingSelected(string hint) =>
        new(Codes.Setting, $"this holds no rules or groups{hint}: check 'select', and name its keys with 'columns'");

    public static Message RepeatedField(string key) =>
        new(Codes.Setting, $"{Wording.Quote(key)} repeats another key: keep one");

    public static Message SetOnSeveralGroups() =>
        new(Codes.Setting, "this holds several groups, so 'set' cannot give one: 'select' one of them");

    public static Message SetWithoutValue(string name) =>
        new(Codes.Setting, $"'set' gives no value for {Wording.Quote(name)}: write one");

    public static Message StackKeyInFile(string key) =>
        new(
            Codes.Setting,
            $"'renamedFrom' and 'exclusive' are the stack's to say: set them for '{key}' under 'groups'"
        );

    public static Message UnknownProfile(string name, string fix) =>
        new(Codes.Setting, $"there is no profile {Wording.Quote(name)}: " + fix);

    public static Message HiddenSheet() =>
        new(
            Codes.Syntax,
            "a hidden sheet holds rules, which a reviewer would not see: show it, delete it, or 'select' another"
        );

    public static Message MarkdownTable() =>
        new(Codes.Syntax, "this is a Markdown table: remove this line of dashes, and the rest can be read");

    public static Message NotAField(string name, string fix) =>
        new(Codes.UnknownKey, $"{Wording.Quote(name)} is not a field: " + fix);

    public static Message NotAGroupKey(string key) =>
        new(Codes.UnknownKey, $"{Wording.Quote(key)} is not a key of a group");

    public static Message UnknownKey(string key, string fix) =>
        new(Codes.UnknownKey, $"{Wording.Quote(key)} is not a known key: " + fix);

    public static string ColumnsMeanTheSame(string labels, string otherLabels) =>
        $"the columns {Wording.Quote(labels)} and {Wording.Quote(otherLabels)} mean the same";

    public static string HeaderLacksColumn(string lacking) => $"the header has no column for the {lacking}";

    public static string StrictEntryLacksColumn() => "the entry is strict, and does not name every column";

    public static string UnknownColumnMatters(string label, string detail) =>
        $"the column {Wording.Quote(label)} is unknown, and " + detail;
}
