using Infra.Add.Proposals;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Layouts;
using Infra.Core.Spec;
using Infra.Stacks.Writing;

namespace Infra.Add.Questions;

/// <summary>Something that only the file's owner can say.</summary>
/// <param name="Text">The question.</param>
/// <param name="Options">How to answer it on the command line.</param>
/// <param name="Choices">How to answer it at a terminal.</param>
/// <param name="Answer">Puts an answer into an entry.</param>
internal sealed record Question(
    string Text,
    string Options,
    string Choices,
    Func<RuleSource, string, RuleSource> Answer
)
{
    public static Question AboutField(Field field, string reason = "")
    {
        string name = field.Name();
        return new(
            $"{reason}What gives the {field.Noun()}?",
            $"--column HEADER={name}, or for every rule --set {name}=VALUE",
            "a value for every rule, or 'column HEADER'",
            (entry, answer) =>
                answer.StartsWith("column ", StringComparison.Ordinal)
                    ? entry.WithColumn(answer["column ".Length..], name)
                    : entry.WithSet(name, answer)
        );
    }

    /// <param name="label">A column, a key or a variable.</param>
    /// <param name="variable">What it holds, if it is a variable or a key of a group.</param>
    /// <param name="reason">Why it may matter.</param>
    public static Question AboutColumn(string label, Variable? variable, string? reason = null)
    {
        string Option(string answer) => $"--column {Shell.Quote($"{label}={answer}")}";
        var (options, choices) = variable switch
        {
            null => (
                $"{Option("FIELD")}, or =ignore; or --where {Shell.Quote($"{label}=VALUE")}",
                "a field such as group, type, protocol, port or peer; ignore; or 'where VALUE;VALUE' to pick rows"
            ),
            { Level: "var", Entry.Value.Scalar: null } => (
                $"{Option("rules of KEY")}, or =ignore; or --select PATH",
                "'rules of KEY', or ignore"
            ),
            { Level: "group", Entry.Value.Scalar: not null } => (
                $"{Option("ignore")}, or to pick groups --where {Shell.Quote($"{label}=VALUE")}",
                "ignore, or 'where VALUE;VALUE' to pick groups"
            ),
            _ => (Option("ignore"), "ignore"),
        };
        return new(
            $"{(reason is null ? "" : $"{reason}. ")}What is {Wording.Quote(label)}?",
            options,
            choices,
            (entry, answer) => WithAnswer(entry, label, answer)
        );
    }

    /// <summary>For a column that only certain answers fit.</summary>
    public static Question AboutChoice(ColumnDoubt doubt, IReadOnlyList<string> answers)
    {
        string label = doubt.Label;
        string Option(string answer) =>
            WhereValues(answer) is { } values
                ? string.Join(' ', values.Select(value => $"--where {Shell.Quote($"{label}={value}")}"))
                : $"--column {Shell.Quote($"{label}={answer}")}";
        return new(
            $"{doubt.Reason}. What is {Wording.Quote(label)}?",
            string.Join(", or ", answers.Select(Option)),
            string.Join(", or ", answers.Select(Wording.Quote)),
            (entry, answer) => WithAnswer(entry, label, answer)
        );
    }

    /// <summary>One question for columns or variables that share their doubt.</summary>
    public static Question AboutAll(List<ColumnDoubt> doubts)
    {
        string reason = $"{Wording.List(doubts.Select(doubt => Wording.Quote(doubt.Label)), 10)} {doubts[0].Shared}. ";
        if (doubts[0].Shared == ColumnDoubt.OfGroup)
        {
            return AboutField(Field.Group, reason);
        }

        string[] likely = [.. doubts.Select(doubt => doubt.Likely).OfType<string>().Distinct()];
        string Option(ColumnDoubt doubt) => $"--column {Shell.Quote($"{doubt.Label}={doubt.Likely ?? "ignore"}")}";
        return new(
            reason + (likely is [] ? "What are they?" : $"Are they {Wording.List(likely, 10)}?"),
            string.Join(' ', doubts.Select(Option)),
            $"{(likely is [] ? "" : "yes; ")}'rules of KEY' or ignore: once for all, or for each with ';' between",
            (entry, answer) =>
                doubts.Index().Aggregate(entry, (all, one) =>
                    all.WithColumn(one.Item.Label, answer.Split(';', StringSplitOptions.TrimEntries) switch
                    {
                        ["yes" or "y"] => one.Item.Likely ?? answer,
                        var each when each.Length == doubts.Count => each[one.Index],
                        _ => answer,
                    })
                )
        );
    }

    public static Question AboutCell(string label, string text, string choices = "a value that sgctl knows, such as "
        + "ingress or tcp") =>
        new(
            $"What does {Wording.Quote(text)} under {Wording.Quote(label)} mean?",
            $"--value {Shell.Quote($"{label}={text}=VALUE")}",
            choices,
            (entry, answer) => entry.WithValue(label, text, answer)
        );

    public static Question AboutNameKey(List<string> keys) =>
        new(
            "Which key holds a group's name?",
            string.Join(", or ", keys.Select(key => $"--column {Shell.Quote($"{key}=group")}")),
            Wording.List(keys, 10),
            (entry, answer) => entry.WithColumn(answer, "group")
        );

    public static Question AboutPath(IReadOnlyList<string> paths) =>
        new(
            "Where do the rules stand?",
            string.Join(", or ", paths.Take(5).Select(path => $"--select {Shell.Quote(path)}")),
            Wording.List(paths),
            (entry, answer) => entry with { Select = answer }
        );

    /// <summary>For rows with a direction, a source and a destination, and no group.</summary>
    /// <param name="direction">The label of the direction.</param>
    /// <param name="near">The label of the end that is the group in every row, if there is one.</param>
    public static Question AboutEnds(string direction, string? near) =>
        new(
            "The rows have a direction and both ends. Is one end the group, or are they flows with a rule at each end?",
            (near is null ? "" : $"--column {Shell.Quote($"{near}=group")}, or for flows ")
                + $"--column {Shell.Quote($"{direction}=ignore")}",
            near is null ? "flows" : "group, or flows",
            (entry, answer) =>
                answer switch
                {
                    "flows" => entry.WithColumn(direction, "ignore"),
                    "group" when near is not null => entry.WithColumn(near, "group"),
                    _ => throw new InputException(Codes.Usage, "give one of the choices"),
                }
        );

    /// <param name="keys">The groups that have rules from elsewhere.</param>
    /// <param name="file">A file that gives them.</param>
    /// <param name="label">The column that names the rows' groups, if there is one.</param>
    /// <param name="canRename">Whether an entry can give the rows another group.</param>
    public static Question AboutJoining(List<string> keys, string file, string? label, bool canRename)
    {
        string rename = label is null ? "--set group=KEY" : $"--value {Shell.Quote($"{label}={keys[0]}=KEY")}";
        return new(
            $"{Wording.List(keys.Select(Wording.Quote))} {(keys.Count == 1 ? "has" : "have")} rules from {file}, and "
                + "the same members would get these too. Is that meant?",
            canRename ? $"--join, or for a group of its own {rename}" : "--join",
            canRename ? $"yes, or another key for '{keys[0]}'" : "yes",
            (entry, answer) =>
                answer switch
                {
                    "yes" or "y" => entry with { MayJoin = true },
                    _ when !canRename || answer is "no" or "n" =>
                        throw new InputException(Codes.Usage, "give one of the choices"),
                    _ when label is null => entry.WithSet("group", Key.Parse(answer)),
                    _ => entry.WithValue(label, keys[0], Key.Parse(answer)),
                }
        );
    }

    private static string[]? WhereValues(string answer) =>
        answer.StartsWith("where ", StringComparison.Ordinal) ? answer["where ".Length..].Split(';') : null;

    private static RuleSource WithAnswer(RuleSource entry, string label, string answer) =>
        WhereValues(answer) is { } values ? entry.WithWhere(label, values) : entry.WithColumn(label, answer);
}
