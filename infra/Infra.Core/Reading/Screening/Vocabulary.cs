using Infra.Core.Reading.Cells;

namespace Infra.Core.Reading.Screening;

/// <summary>
/// What the words of a cell or a name say of a row: whether it is wanted, and where. They are English, so they only
/// ever add to what the shape of a column shows.
/// </summary>
internal static class Vocabulary
{
    private const string Gone = Words.Gone;

    // A state says the same as a status in a cell, and as the header over a yes or no.
    private const string Resting = "pending draft expired deprecated suspended archived";
    private const string InForce = "active approved deployed live enabled keep create accepted allow allowed";
    private const string NotNow =
        $"{Resting} requested proposed submitted awaiting waiting hold not no n false off tbd";
    private const string Wanted =
        $"{InForce} implemented applied done complete completed present ok yes y true x current open closed new "
        + "existing add added permit accept";
    private const string Ticked =
        $"{InForce} approval deploy apply include inuse used needed enable signedoff authorized authorised";

    /// <summary>Whether the header asks for a tick on each row that is wanted.</summary>
    public static bool AsksForTick(string label)
    {
        string word = Spelling.Fold(label);

        // These three are often headers over a date or a note. With 'is' before them, they ask for a tick.
        if (word is "used" or "needed" or "deployed")
        {
            return false;
        }

        return Words.IsIn(word.StartsWith("is", StringComparison.Ordinal) ? word[2..] : word, Ticked);
    }

    public static bool NamesStatus(string label) =>
        Words.NameHas(label, "status state approval approved decision ensure lifecycle")
        && !Words.NameHas(label, "review ticket audit test jira by date on at");

    public static bool IsWanted(string text) =>
        Words.OfName(text) is [var first, ..] words
        && Words.IsIn(first, Wanted)
        && !Array.Exists(words, word => Words.IsIn(word, Gone));

    public static bool IsTick(string text) =>
        Words.FindFlag(text) == true || text is "\u2713" or "\u2714" || Spelling.Same(text, "approved");

    public static bool IsDeny(string text) =>
        text.Length <= 12
        && Spelling.Fold(text) is "deny" or "denied" or "drop" or "reject" or "block" or "blocked" or "disallow";

    /// <summary>Whether a cell that is not read plainly says that its row is not to be deployed.</summary>
    public static bool Withdraws(string label, string text)
    {
        string[] words = Words.OfName(Wording.Shorten(text, 200));
        bool Has(string list) => Array.Exists(words, word => Words.IsIn(word, list));
        if (NamesStatus(label) || AsksForTick(label))
        {
            return Words.FindFlag(text) == false
                || Has(Gone)
                || (!IsWanted(text) && Has(NotNow))
                || words is [_, "for", "removal" or "deletion"];
        }

        // A tick or a date under 'Removed', 'Revoked on' or 'Not in use'.
        bool isDate = text.Length >= 8 && char.IsAsciiDigit(text[0]) && !Words.IsPeerList(text);
        if ((IsTick(text) || isDate) && AsksWhetherGone(label))
        {
            return true;
        }

        // A tick under 'Draft' or 'Is expired'.
        if (IsTick(text) && Words.OfName(label) is [_] or ["is", _] && Words.NameHas(label, Resting))
        {
            return true;
        }

        // Under any other header, only a few short phrases count. A longer text is a remark.
        return words switch
        {
            ["not", "approved"] => true,
            ["disabled"] => !NamesFeature(label),
            [_] or ["to", _] or ["to", "be", _] => Words.IsIn(words[^1], Gone),

            // As in 'approval revoked'.
            [var first, ..] and { Length: <= 4 } => Words.IsIn(first, Ticked) && Has(Gone),
            _ => false,
        };
    }

    /// <summary>Whether a key of a group, such as <c>state: absent</c>, says that the group is not wanted.</summary>
    public static bool SaysGone(string key, string text) =>
        (NamesStatus(key) || Words.OfName(key) is [_]) && Withdraws(key, text);

    /// <summary>The words of a text that name environments, in one spelling. Null where it has none.</summary>
    public static string? EnvironmentIn(string text) =>
        string.Concat(Words.OfName(text).Select(Environment)) is [_, ..] found ? found : null;

    /// <summary>The whole text in one spelling: <c>Production EU</c> is <c>prod-eu</c>, and not <c>prod</c>.</summary>
    public static string AsPlace(string text) =>
        string.Concat(Words.OfName(text).Select(word => Environment(word) ?? word));

    public static bool NamesPlace(string label) =>
        Words.IsIn(
            Spelling.Fold(label),
            "vpc vpcid vpcname account accountid accountname accountnumber awsaccount awsaccountid ownerid "
                + "groupownerid env environment stage region awsregion workspace stack"
        );

    public static bool IsEverywhere(string text) =>
        Words.IsAll(text) || Words.IsIn(Spelling.Fold(text), "shared common global both base");

    /// <summary>Why the end of a flow is likely to be no group, with the fix.</summary>
    public static string? NoGroup(string key)
    {
        const string Domains = "com net org io co gov edu local internal corp lan cloud aws eu uk de fr jp cn";
        string[] labels = key.Split('.');
        if (key == "localhost" || labels.Length > 2 || (labels.Length == 2 && Words.IsIn(labels[1], Domains)))
        {
            return "this looks like a host's name, which a security group cannot use: write its addresses";
        }

        if (
            Words.IsIn(
                key,
                "except excluding but not and or via to from only tbd tbc todo unknown other others various etc "
                    + "ditto same"
            )
        )
        {
            return "this is a word, and a cell can only list peers: write exactly the ranges and groups to allow";
        }

        string last = Words.OfName(key).LastOrDefault("");
        if (
            Words.IsIn(last, "ip ips range ranges")
            || Array.Exists(["cidr", "cidrblock", "subnet", "address", "addresse", "iprange"], end =>
                Spelling.Fold(key).TrimEnd('s').EndsWith(end.TrimEnd('s'), StringComparison.Ordinal)
            )
        )
        {
            return $"this looks like the name of a range: define it under 'variables', and write ${{{key}}}";
        }

        return null;
    }

    public static bool IsAnywhere(string key) =>
        key is "any" or "all" or "anywhere" or "internet" or "world" or "everyone";

    // A number is part of the name: dev1 is not dev2.
    private static string? Environment(string word)
    {
        string stem = word.TrimEnd("0123456789".ToCharArray());
        string? name = stem switch
        {
            "prod" or "production" or "prd" => "prod",
            "dev" or "development" => "dev",
            "staging" or "stage" or "stg" => "staging",
            "test" or "testing" or "tst" => "test",
            "qa" or "uat" or "sandbox" or "preprod" or "nonprod" or "non" or "pre" => stem,
            _ => null,
        };
        return name is null ? null : name + word[stem.Length..];
    }

    // Logging can be off for a rule that is on.
    private static bool NamesFeature(string label) =>
        Words.NameHas(label, "log logs logging monitoring alerts alerting inspection encryption mfa");

    private static bool AsksWhetherGone(string label)
    {
        // 'Removed by' holds a person's name.
        string[] words = Words.OfName(label);
        if (words is [] or [.., "by"])
        {
            return false;
        }

        return Words.IsIn(MainWord(words), $"{Gone} skip exclude") || IsNegatedTick(Spelling.Fold(label));
    }

    // It comes first in 'Revoked on', and last in 'Is revoked', 'Date revoked' and 'To be revoked'.
    private static string MainWord(string[] header) => header[0] is "is" or "date" or "to" ? header[^1] : header[0];

    // Such as 'notinuse', 'inactive' or 'deactivated'.
    private static bool IsNegatedTick(string folded)
    {
        string[] negations = ["not", "donot", "nolonger", "un", "in", "de"];
        return folded != "inuse"
            && negations.Any(no =>
                folded.StartsWith(no, StringComparison.Ordinal)
                && Words.IsIn(folded[no.Length..], $"{Ticked} activated")
            );
    }
}
