using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Files;

/// <summary>The literal values of HCL, which is all that a <c>.tfvars</c> file needs.</summary>
internal sealed partial class HclFile(string text, string path, IEnumerator<HclToken> tokens)
{
    private const string Expression =
        "a file of variables holds only values, and this is an expression or a typo: write the value itself, or "
        + "\"$${name}\" for a variable of the stack";

    private const string End = "";

    private HclToken token = new(End, 0);
    private int line = 1,
        values;

    private Location Here => new(path, line);

    public static Setting Parse(string text, string path)
    {
        text += "\n";
        using var tokens = new HclTokens(text, path).Read().GetEnumerator();
        return new(new Location(path, 1)) { Entries = new HclFile(text, path, tokens).Body() };
    }

    private List<Entry> Body()
    {
        var entries = new List<Entry>();
        Advance();
        for (SkipLines(); token.Text != End; SkipLines())
        {
            var place = Here;
            string name = token.IsName
                ? Advance().Text
                : throw Mistake("a variable's name is missing here: write NAME = VALUE");
            entries.Add(new Entry(name, place, Assigned(0, "=")));
            if (!Skip("\n"))
            {
                throw Mistake(Expression);
            }
        }

        return entries;
    }

    private Setting Assigned(int depth, params string[] marks) =>
        Array.Exists(marks, Skip)
            ? Value(depth)
            : throw Mistake("a name needs '=' and a value here, and a file of variables has no blocks");

    private Setting Value(int depth)
    {
        var value = new Setting(Here);
        ValueLimits.Check(depth + (token.Text is "[" or "{" ? 1 : 0), ++values, Here);
        switch (token.Text)
        {
            case "[":
                return value with { Items = List(depth + 1) };
            case "{":
                return value with { Entries = Map(depth + 1) };
            case "true" or "false" or "null":
                return Advance().Text is var word && word == "null" ? value : value with { Scalar = word };
            default:
                return value with { Scalar = Text() ?? Number() ?? throw Mistake(Expression) };
        }
    }

    private List<Setting> List(int depth)
    {
        var items = new List<Setting>();
        Advance();
        for (SkipLines(); !Skip("]"); SkipLines())
        {
            items.Add(Value(depth));
            SkipLines();
            Separate("]", ",");
        }

        return items;
    }

    private List<Entry> Map(int depth)
    {
        var entries = new List<Entry>();
        Advance();
        for (SkipLines(); !Skip("}"); SkipLines())
        {
            var place = Here;
            string key = token.Text != End && token.IsName
                ? Advance().Text
                : Text() ?? Number() ?? throw Mistake("a key or '}' is missing here");
            entries.Add(new Entry(key, place, Assigned(depth, "=", ":")));
            Separate("}", ",", "\n");
        }

        return entries;
    }

    private void Separate(string close, params string[] marks)
    {
        if (token.Text != close && !Array.Exists(marks, Skip))
        {
            throw Mistake($"a comma or '{close}' is missing here, or {Expression}");
        }
    }

    // As in Terraform, 0443 and 443.0 are 443.
    private string? Number()
    {
        string sign = Skip("-") ? "-" : "";
        if (Unsigned().Match(text, token.Start) is not { Success: true } digits)
        {
            return null;
        }

        while (token.Text != End && token.End <= digits.Index + digits.Length)
        {
            Advance();
        }

        string written = sign + digits.Value;
        return decimal.TryParse(written, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal exact)
            ? exact.ToString("0.############################", CultureInfo.InvariantCulture)
            : written;
    }

    /// <summary>A quoted text or a heredoc, if that is what comes next.</summary>
    private string? Text()
    {
        if (token.Text == End || text[token.Start] is not ('"' or '<') || token.Text == "<")
        {
            return null;
        }

        var (place, first) = (Here, Advance());
        var last = first.Text != "(" ? first : token.Text == ")" ? Advance() : throw Mistake(Expression);
        string raw = text[first.Start..last.End];
        return raw[0] == '"' ? Escape().Replace(raw[1..^1], escape => Unescape(escape.Value, place)) : Heredoc(raw);
    }

    private static string Unescape(string escape, Location place) =>
        escape switch
        {
            "$${" or "%%{" or "\\\"" or "\\\\" => escape[1..],
            "\\n" => "\n",
            "\\r" => "\r",
            "\\t" => "\t",
            { Length: > 2 } when Convert.ToUInt32(escape[2..], 16) is var code && Rune.IsValid(code) =>
                new Rune(code).ToString(),
            _ => throw new InputException(Codes.Syntax, "this escape is not valid: write \\\\ for a backslash", place),
        };

    private static string Heredoc(string raw)
    {
        string[] lines = raw.Replace("$${", "${", StringComparison.Ordinal)
            .Replace("%%{", "%{", StringComparison.Ordinal)
            .Split('\n')[1..^1];
        var indents = lines.Where(one => one.Trim() != "").Select(one => one.Length - one.TrimStart().Length);
        int indent = raw[2] == '-' ? indents.DefaultIfEmpty().Min() : 0;
        return string.Concat(lines.Select(one => $"{(string.IsNullOrWhiteSpace(one) ? one : one[indent..])}\n"));
    }

    /// <summary>Goes on to the next token, and gives the one that it leaves.</summary>
    private HclToken Advance()
    {
        var left = token;
        token = tokens.MoveNext() ? tokens.Current : new(End, text.Length);
        line += text.AsSpan(left.Start..token.Start).Count('\n');
        return left;
    }

    private bool Skip(string mark)
    {
        if (token.Text != mark)
        {
            return false;
        }

        Advance();
        return true;
    }

    private void SkipLines()
    {
        while (token.Text == "\n")
        {
            Advance();
        }
    }

    private InputException Mistake(string message) => new(Codes.Syntax, message, Here);

    [GeneratedRegex(@"\G[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    private static partial Regex Unsigned();

    [GeneratedRegex(@"\$\$\{|%%\{|\\(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)")]
    private static partial Regex Escape();
}
