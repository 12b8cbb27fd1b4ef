namespace Infra.Core.Diagnostics;

/// <summary>The messages about diff and reach.</summary>
internal static class ReviewMessages
{
    public static Message ExclusiveTurnedOn(string switched) =>
        new(
            Codes.HiddenCut,
            $"'exclusive' will revoke every stray of {switched}, and "
                + "the files do not show those: 'sgctl verify' lists them"
        );

    public static Message OverQuotaDuringChange(string group, object use, int rulesPerGroup) =>
        new(
            Codes.QuotaDuringChange,
            $"'{group}' has {use} while the "
                + $"old and the new stand together, and the quota is {rulesPerGroup}: deploy the "
                + "change in smaller steps"
        );

    public static Message RuleChangesName(string moves, string detail, string commands) =>
        new(
            Codes.Renamed,
            $"{moves} {detail} "
                + "deployed under another name, so EC2 would refuse the duplicate: before 'pulumi up', run "
                + $"{commands}"
        );

    public static Message RuleMayChangeName(object peer, object otherPeer, object rule, string commands) =>
        new(
            Codes.Renamed,
            $"if {peer} is the same as {otherPeer}, '{rule}' changes "
                + "its name alone, and EC2 would refuse the duplicate: then, before 'pulumi up', run "
                + $"{commands}"
        );

    public static Message GroupWouldBeDeleted(string key, string detail) =>
        new(
            Codes.Replacement,
            $"the group '{key}' would be deleted: if it has a new key, give it 'renamedFrom: {key}'{detail}"
        );

    public static Message GroupWouldBeReplaced(string changed, string key, string detail) =>
        new(
            Codes.Replacement,
            $"the {changed} of '{key}' changes, which would "
                + $"replace the group{detail}: keep the old value, "
                + "or add a new group"
        );

    public static Message UnknownEnd(string text, string fix) =>
        new(Codes.UnknownGroup, $"there is no group {Wording.Quote(text)} in this stack: " + fix);

    public static Message NoGroupAtEitherEnd() =>
        new(Codes.Usage, "neither end is a group of this stack, so its rules say nothing: name a group");

    public static Message ProtocolOfOtherFamily(object range, string detail) =>
        new(Codes.Usage, $"no packet of {range} has that protocol: ask for {detail}");
}
