using System.Text.RegularExpressions;

namespace Infra.Operations.Cutover.Release;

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
    private int at;

    public List<HclToken> Read()
    {
        Code(inTemplate: false);
        return tokens;
    }

    private void Code(bool inTemplate)
    {
        for (int depth = 0; at < text.Length;)
        {
            if (Filler().Match(text, at) is { Success: true } filler)
            {
                at += filler.Length;
            }
            else if (PlainText().Match(text, at) is { Success: true } plain)
            {
                Take(plain.Value);
            }
            else if (HeredocStart().Match(text, at) is { Success: true } start)
            {
                Template(start.Length, new Regex($@"\G(?<=\n)[ \t]*{start.Groups[1].Value}(?=\r?\n|\z)"));
            }
            else if (text[at] == '"')
            {
                Template(1, null);
            }
            else
            {
                Take(Word().Match(text, at) is { Success: true } word ? word.Value : $"{text[at]}");
                if ((depth += tokens[^1].Nesting) < 0 && inTemplate)
                {
                    return;
                }
            }
        }

        if (inTemplate)
        {
            throw Unclosed();
        }
    }

    private void Template(int opening, Regex? heredocEnd)
    {
        tokens.Add(new("(", at));
        for (at += opening; at < text.Length;)
        {
            var rest = text.AsSpan(at);
            if (heredocEnd is null ? rest[0] == '"' : text[at - 1] == '\n' && heredocEnd.IsMatch(text, at))
            {
                at += heredocEnd?.Match(text, at).Length ?? 1;
                tokens.Add(new(")", at - 1));
                return;
            }

            if (rest is ['$' or '%', '{', ..])
            {
                tokens.Add(new("{", ++at));
                at++;
                Code(inTemplate: true);
            }
            else
            {
                at +=
                    rest is ['$', '$', '{', ..] or ['%', '%', '{', ..] ? 3
                    : rest[0] == '\\' && heredocEnd is null ? 2
                    : 1;
            }
        }

        throw Unclosed();
    }

    private void Take(string token)
    {
        tokens.Add(new(token, at));
        at += token.Length;
    }

    private InputException Unclosed() => new(TerraformMessages.UnclosedText(), new Location(path));

    [GeneratedRegex(@"\G([ \t\r\uFEFF]+|(#|//)[^\n]*|/\*.*?\*/)", RegexOptions.Singleline)]
    private static partial Regex Filler();

    [GeneratedRegex("""\G"([^"\\$%\n]|\\.|[$%](?!\{))*(?:")""")]
    private static partial Regex PlainText();

    [GeneratedRegex(@"\G<<-?([\w-]+)\r?\n")]
    private static partial Regex HeredocStart();

    [GeneratedRegex(@"\G([0-9]+|[\p{L}_][\w-]*|\.\.\.|==)")]
    private static partial Regex Word();
}
