namespace Infra.Core.Diagnostics;

/// <summary>The messages about what a file holds beside the fields that are read.</summary>
internal static class ScreeningMessages
{
    public static Message CellSubtracts(string label, string text) =>
        new(
            Codes.AllowsMore,
            $"{Wording.Quote(label)} takes {Wording.Quote(text)} out of the rule, and a rule can only allow"
        );

    public static Message RowIsWithdrawn(string label, string text) =>
        new(Codes.Deny, $"{Wording.Quote(label)} says {Wording.Quote(text)}, but every row is deployed");

    public static Message RowIsNotTicked(string label) =>
        new(
            Codes.AllowsMore,
            $"other rows are ticked under {Wording.Quote(label)}, and this one is not, but every row is deployed"
        );

    public static Message CouldGiveField(string label, string samples, string field, bool isName) =>
        new(
            isName ? Codes.AllowsLess : Codes.Header,
            $"{Wording.Quote(label)} holds {samples}, which could give the {field}, and is not read as that"
        );

    public static Message LabelOfOtherProtocol(string text, bool isError) =>
        new(
            isError ? Codes.Header : Codes.AllowsLess,
            $"the rule is called {Wording.Quote(text)}, but with no protocol it is tcp: give it its protocol"
        );

    public static Message ExceptionInRow(string label, string text) =>
        new(
            Codes.AllowsLess,
            $"the {label} is {Wording.Quote(text)}, which is not allowed by this row: if it is a "
                + "peer, put the whole list in double quotes"
        );

    public static Message UnreadCell(string label, string what, string text) =>
        new(Codes.AllowsLess, $"{Wording.Quote(label)} is not read, and holds the {what} {Wording.Quote(text)}");

    public static Message FilesShareAName(string paths, string group, string ask) =>
        new(
            Codes.AllowsMore,
            $"this file and {paths} would be one group, '{group}', only because their names are equal: "
                + $"if that is meant, list '{group}' under 'groups'. If not, {ask}"
        );

    public static Message UnknownStatus(string label, string text) =>
        new(Codes.AllowsMore, $"{Wording.Quote(label)} says {Wording.Quote(text)}, and the row is deployed");

    public static Message RowDenies(string label, string text) =>
        new(
            Codes.Deny,
            $"{Wording.Quote(label)} says {Wording.Quote(text)}, but security groups can only allow, and "
                + "cannot deny: remove the row, since what no rule allows is denied"
        );

    public static Message StrictEntryLacksField(string field, string ask) =>
        new(
            Codes.Header,
            $"the entry is strict, and neither it nor the row gives the {field}: give it in the file, or {ask}"
        );
}
