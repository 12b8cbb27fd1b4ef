namespace Infra.Core.Rows;

/// <summary>The words by which a file says that a row is not, or no longer, to be deployed.</summary>
internal static class Withdrawal
{
    private const string Gone =
        "rejected deleted removed revoked absent withdrawn declined cancelled canceled decommissioned retired "
        + "obsolete superseded unapproved disapproved refused";
    private const string NotNow =
        "pending draft requested proposed submitted awaiting waiting hold expired deprecated suspended archived "
        + "remove delete revoke reject not no n false off tbd denied disabled inactive";
    private const string Wanted =
        "active approved implemented applied deployed done complete completed live present enabled ok yes y "
        + "true x keep current accepted open closed new existing add added allow allowed";

    /// <summary>Whether a sheet or a variable is named for rules that are not in force.</summary>
    public static bool IsNameOf(string name) =>
        Words.NameHas(name, $"{Gone} pending draft archive archived old history backup deny denied blocked disabled");

    /// <summary>Whether the header asks for a tick on each row that is wanted.</summary>
    public static bool IsTickColumn(string label) =>
        Words.IsIn(
            Spelling.Fold(label),
            "approved approval isapproved deploy apply include keep create inuse isenabled isactive enable "
                + "signedoff authorized authorised"
        );

    public static bool IsStatusColumn(string label) =>
        Words.NameHas(label, "status state approval approved decision ensure lifecycle")
        && !Words.NameHas(label, "review ticket audit test jira by date on at");

    public static bool Says(string label, string text)
    {
        string[] words = Words.OfName(Wording.Shorten(text, 200));
        if (IsStatusColumn(label) || IsTickColumn(label))
        {
            return Words.FindFlag(text) == false
                || (!IsWanted(text) && Array.Exists(words, word => Words.IsIn(word, Gone) || Words.IsIn(word, NotNow)))
                || words is [_, "for", "removal" or "deletion"];
        }

        // A tick or a date under 'Removed' or 'Revoked on'.
        if (
            Words.OfName(label) is [.., not "by"] header
            && Words.IsIn(
                header[header[0] == "is" || header[0] == "date" ? ^1 : 0],
                $"{Gone} remove delete skip exclude"
            )
        )
        {
            return Words.FindFlag(text) == true
                || (text.Length >= 8 && char.IsAsciiDigit(text[0]) && !Words.IsPeerList(text));
        }

        return words is ["not", "approved"] || (words is [var only] && Words.IsIn(only, Gone));
    }

    public static bool IsWanted(string text) => Words.OfName(text) is [var first, ..] && Words.IsIn(first, Wanted);
}
