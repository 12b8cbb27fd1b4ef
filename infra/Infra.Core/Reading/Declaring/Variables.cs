using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>Puts the values of variables in place of <c>${name}</c>.</summary>
internal sealed class Variables(StackSpec spec, DiagnosticBag diagnostics)
{
    private int suggestionsLeft = 100,
        steps;

    /// <summary>The names that were asked for.</summary>
    public HashSet<string> Used { get; init; } = [];

    public static bool IsValidName(string name) =>
        name.Length > 0 && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-' or '.');

    /// <summary>The name, if the text is one reference and nothing else.</summary>
    public static string? NameIn(string text) =>
        text is ['$', '{', .. var name, '}'] && IsValidName(name) ? name : null;

    public IReadOnlyList<string>? Find(string name)
    {
        Used.Add(name);
        if (spec.Variables.TryGetValue(name, out var values))
        {
            return values;
        }

        bool isOwnVpcRange = name == VariableNames.VpcCidr && !spec.DeferredVariables.ContainsKey(name);
        return isOwnVpcRange && spec.Vpc.Cidr is { } range ? [range.ToString()] : null;
    }

    /// <summary>One text for each combination of the values that the text refers to.</summary>
    public List<string> Expand(string text, int depth = 0)
    {
        int start = text.IndexOf("${", StringComparison.Ordinal);
        if (start < 0)
        {
            return [text];
        }

        CheckDepth(text, depth);
        steps = depth == 0 ? 0 : steps;
        List<string> results = [text[..start]];
        while (start >= 0)
        {
            // References to an empty list give no values, and can still take for ever to follow.
            CheckSize(++steps / 2);
            int end = text.IndexOf('}', start);
            string name =
                end > 0 ? text[(start + 2)..end] : throw new InputException(
                    Codes.Variable,
                    $"{Wording.Quote(text)} has no closing brace: write ${{name}}"
                );
            start = text.IndexOf("${", end, StringComparison.Ordinal);
            string literal = text[(end + 1)..(start < 0 ? text.Length : start)];
            var next = new List<string>();
            long length = 0;
            foreach (string value in (Find(name) ?? throw Missing(name)).SelectMany(item => Expand(item, depth + 1)))
            {
                foreach (string before in results)
                {
                    next.Add(before + value + literal);
                    length += next[^1].Length;
                    CheckSize(next.Count, length);
                }
            }

            results = next;
        }

        return results;
    }

    /// <summary>
    /// A name, description or tag with its variables filled in. EC2 allows <c>${</c> in these, so an unknown
    /// name stays as it is, and <c>$${</c> is a literal <c>${</c>.
    /// </summary>
    public string Fill(string text, Location? location)
    {
        int start = text.IndexOf("${", StringComparison.Ordinal);
        if (start < 0)
        {
            return text;
        }

        var filled = new System.Text.StringBuilder();
        int done = 0;
        for (; start >= 0; start = text.IndexOf("${", done, StringComparison.Ordinal))
        {
            int end = text.IndexOf('}', start);
            string? name = end < 0 ? null : NameIn(text[start..(end + 1)]);
            bool isEscaped = start > done && text[start - 1] == '$';
            filled.Append(text, done, start - done - (isEscaped ? 1 : 0));
            if (!isEscaped && name is not null && Find(name) is not null)
            {
                filled.AppendJoin(", ", Expand(text[start..(end + 1)]));
                CheckSize(1, filled.Length);
                done = end + 1;
                continue;
            }

            if (!isEscaped && name is not null)
            {
                diagnostics.Warn(
                    Codes.UnknownVariable,
                    location,
                    $"${{{name}}} has no value that text can use, and stays as it is: define it under 'variables', or "
                        + $"write $${{{name}}} if that is meant"
                );
            }

            filled.Append("${");
            done = start + 2;
        }

        return filled.Append(text, done, text.Length - done).ToString();
    }

    /// <summary>The tags, sorted, with the variables in their values filled in.</summary>
    public IReadOnlyDictionary<string, string> Fill(IEnumerable<KeyValuePair<string, string>> tags, Location? location)
    {
        var filled = new Dictionary<string, string>();
        foreach (var (key, value) in tags)
        {
            filled[key] = Fill(value, location);
        }

        return TagSet.Merge(filled);
    }

    public static void CheckDepth(string text, int depth)
    {
        if (depth > Limits.VariableDepth)
        {
            throw new InputException(
                Codes.Variable,
                $"{Wording.Quote(text)} refers to itself, or through too many other variables: give it a value"
            );
        }
    }

    public static void CheckSize(int values, long characters = 0)
    {
        if (values > Limits.ValuesInCell || characters > Limits.ValuesInCell * 50L)
        {
            throw Limits.Exceeded("values in one cell", Limits.ValuesInCell, "shorten the lists that it uses");
        }
    }

    public InputException Missing(string name)
    {
        if (name == VariableNames.VpcCidr || spec.DeferredVariables.ContainsKey(name))
        {
            return new InputException(
                Codes.Variable,
                $"${{{name}}} is secret or known only at deployment, so it can only be a whole peer: use a plain "
                    + "variable here"
            );
        }

        if (spec.Loaded.EmptyVariableFiles is [var empty, ..])
        {
            return new(UnknownVariable(name, $"{empty} has no rows: restore them, or define it under 'variables'"));
        }

        string fix =
            spec.Loaded.HiddenSettings == HiddenSettings.Environment
                ? "define it under 'variables', or pass --config-json if an environment defines it"
                : "define it under 'variables'";
        return new InputException(
            UnknownVariable(
                name,
                suggestionsLeft-- > 0
                    ? Suggestion.Fix(
                        name,
                        [.. spec.Variables.Keys, .. spec.DeferredVariables.Keys, VariableNames.VpcCidr],
                        fix
                    )
                    : fix
            )
        );
    }

    private static Message UnknownVariable(string name, string fix) =>
        new(Codes.UnknownVariable, $"there is no variable {Wording.Quote(name)}: " + fix);
}
