using System.Text.RegularExpressions;

namespace Infra.Core.Reading.Files;

/// <summary>A name, a number, a mark, a line end, or a quoted text with no template in it.</summary>
internal sealed record HclToken(string Text, int Start)
{
    public int End => Start + Text.Length;

    public bool IsName => char.IsLetter(Text[0]) || Text[0] == '_';

    public int Nesting =>
        Text switch
        {
            "{" or "[" or "(" => 1,
            "}" or "]" or ")" => -1,
            _ => 0,
        };
}

/// <summary>
/// Splits Terraform code into tokens, without comments. A template is the expressions in it, in round brackets.
/// </summary>
internal sealed partial class HclTokens(string text, string path)
{
    private readonly List<HclToken> tokens = [];
    private int at,
        templates;

    /// <summary>The tokens, as far as they are asked for, so that a file's first mistake is reported.</summary>
    public IEnumerable<HclToken> Read()
    {
        while (at < text.Length)
        {
            tokens.Clear();
            Next();
            foreach (var token in tokens)
            {
                yield return token;
            }
        }
    }

    private void Next()
    {
        if (Filler().Match(text, at) is { Success: true } filler)
        {
            at += filler.Length;
        }
        else if (text.AsSpan(at).StartsWith("/*"))
        {
            throw Mistake("a comment is not closed: add */", at);
        }
        else if (PlainText().Match(text, at) is { Success: true } plain)
        {
            Take(plain.Value);
        }
        else if (HeredocStart().Match(text, at) is { Success: true } start)
        {
            Template(start.Length, start.Groups[1].Value);
        }
        else if (text[at] == '"')
        {
            Template(1, null);
        }
        else
        {
            Take(Word().Match(text, at) is { Success: true } word ? word.Value : $"{text[at]}");
        }
    }

    /// <param name="opening">The length of what opens it.</param>
    /// <param name="marker">The word that ends a heredoc. Null for a quoted text.</param>
    private void Template(int opening, string? marker)
    {
        int start = at;
        tokens.Add(new("(", at));
        at += opening;
        while (at < text.Length && (marker is not null || text[at] != '\n'))
        {
            var rest = text.AsSpan(at);
            if (Closing(rest, marker) is int length)
            {
                at += length;
                tokens.Add(new(")", at - 1));
                return;
            }

            if (rest is ['$' or '%', '{', ..])
            {
                Interpolation();
            }
            else
            {
                bool isEscape = rest is ['\\', not '\n', ..] && marker is null;
                at += rest is ['$', '$', '{', ..] or ['%', '%', '{', ..] ? 3 : isEscape ? 2 : 1;
            }
        }

        throw Mistake(
            marker is null
                ? "a text is not closed on its line: add the double quote"
                : "a heredoc is not closed: end it with its marker on a line of its own",
            start
        );
    }

    /// <summary>The length of the template's end, if that is what comes next.</summary>
    private int? Closing(ReadOnlySpan<char> rest, string? marker)
    {
        if (marker is null || text[at - 1] != '\n')
        {
            return marker is null && rest[0] == '"' ? 1 : null;
        }

        var line = rest.IndexOf('\n') is >= 0 and var end ? rest[..end] : rest;
        return line.Trim().SequenceEqual(marker) ? line.TrimEnd().Length : null;
    }

    private void Interpolation()
    {
        if (++templates > Limits.YamlDepth)
        {
            throw Mistake("these templates are nested too deeply: close each with '}'", at);
        }

        at++;
        Take("{");
        int depth = 1;
        while (depth > 0 && at < text.Length)
        {
            int known = tokens.Count;
            Next();
            depth += tokens.Skip(known).Sum(token => token.Nesting);
        }

        templates--;
    }

    private void Take(string token)
    {
        tokens.Add(new(token, at));
        at += token.Length;
    }

    private InputException Mistake(string message, int offset) =>
        new(Codes.Syntax, message, new Location(path, text.AsSpan(0, offset).Count('\n') + 1));

    [GeneratedRegex(@"\G([ \t\r\u00A0\uFEFF]+|(#|//)[^\n]*|/\*.*?\*/)", RegexOptions.Singleline)]
    private static partial Regex Filler();

    [GeneratedRegex("""\G"([^"\\$%\n]|\\.|[$%](?!\{))*(?:")""")]
    private static partial Regex PlainText();

    [GeneratedRegex(@"\G<<-?([\w-]+)\r?\n")]
    private static partial Regex HeredocStart();

    [GeneratedRegex(@"\G([0-9]+|[\p{L}_][\w-]*|\.\.\.|==)")]
    private static partial Regex Word();
}
