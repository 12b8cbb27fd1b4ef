using System.Globalization;
using System.Text;
using Infra.Core.Spec;
using Parlot.Fluent;

namespace Infra.Core.Reading.Files;

/// <summary>
/// The literal values of HCL, which is all that a <c>.tfvars</c> file needs. The first characters decide each choice,
/// and a wrong one throws, so the parser never goes back and its time is linear.
/// </summary>
internal sealed class HclFile
{
    private const string Expression =
        "a file of variables holds only values, and this is an expression or a slip: write the value itself, or "
        + "\"$${name}\" for a variable of the stack";

    private readonly string path;

    private int depth,
        values;

    private HclFile(string path) => this.path = path;

    private Parser<Location> Here =>
        Always(0).Then((context, _) => new Location(path, context.Scanner.Cursor.Position.Line));

    public static Setting Parse(string text, string path) =>
        new(new Location(path, 1)) { Entries = [.. new HclFile(path).Body().Parse(text + "\n")!] };

    private static Parser<string> Word(string text) => Literals.Text(text);

    private static Parser<string> Run(Func<char, bool> fits, int least = 1, int most = 0) =>
        Literals.Pattern(fits, least, most).Then(span => span.ToString());

    private static Parser<string> Join(Parser<string> part) => ZeroOrMany(part).Then(parts => string.Concat(parts));

    private static Parser<string> Optional(Parser<string> part) => part.Or(Always(""));

    private static Parser<string> Before(string text) => Not(Not(Word(text)));

    private Parser<T> Fail<T>(string message) =>
        Here.Then<T>(place => throw new InputException(Codes.Syntax, message, place));

    private Parser<IReadOnlyList<Entry>> Body()
    {
        var comment = Word("/*")
            .SkipAnd(Join(Run(c => c != '*').Or(Not(Word("*/")).SkipAnd(Word("*")))))
            .SkipAnd(Word("*/").Or(Fail<string>(FileMessages.HclUnclosedComment())));
        var space = Join(Run(c => c is ' ' or '\t' or '\u00A0').Or(comment));
        var lineEnd = Optional(Word("#").Or(Word("//")).SkipAnd(Optional(Run(c => c != '\n')))).SkipAnd(Word("\n"));
        var gap = space.SkipAnd(Join(lineEnd.SkipAnd(space)));
        var name = Not(Run(char.IsDigit).Or(Word("-"))).SkipAnd(Run(c => char.IsLetterOrDigit(c) || c is '_' or '-'));
        var number = Number(space);
        var quoted = Quoted();

        var value = Deferred<Setting>();
        Parser<Entry> Pair(Parser<string> key, Parser<string> mark) =>
            Here.And(key)
                .AndSkip(space)
                .AndSkip(mark.Or(Fail<string>(FileMessages.HclNameWithoutValue())))
                .AndSkip(space)
                .And(value)
                .AndSkip(space)
                .Then(pair => new Entry(pair.Item2, pair.Item1, pair.Item3));
        Parser<IReadOnlyList<T>> Between<T>(string open, Parser<T> item, Parser<string> separator, string close) =>
            Word(open)
                .SkipAnd(Here.Then(Enter))
                .SkipAnd(gap)
                .SkipAnd(
                    ZeroOrMany(
                        Not(Word(close))
                            .SkipAnd(item)
                            .AndSkip(
                                separator
                                    .Or(Before(close))
                                    .Or(Fail<string>(FileMessages.HclMissingComma(close, Expression)))
                            )
                            .AndSkip(gap)
                    )
                )
                .AndSkip(Word(close).Or(Fail<string>(FileMessages.HclMissingKey(close))).Then(_ => depth--));

        var list = Between("[", value.AndSkip(gap), Word(","), "]");
        var map = Between("{", Pair(OneOf(quoted, name, number), Word("=").Or(Word(":"))), Word(",").Or(lineEnd), "}");
        var keyword = name.When((_, word) => word is "true" or "false" or "null");
        value.Parser = Here.Then(Count)
            .And(
                OneOf(
                    OneOf(quoted, Heredoc(name), number).Then(text => new Content(text, null, null)),
                    list.Then(items => new Content(null, [.. items], null)),
                    map.Then(entries => new Content(null, null, [.. entries])),
                    keyword.Then(word => new Content(word == "null" ? null : word, null, null)),
                    Fail<Content>(Expression)
                )
            )
            .Then(found => new Setting(found.Item1)
            {
                Scalar = found.Item2.Text,
                Items = found.Item2.Items,
                Entries = found.Item2.Entries,
            });

        var attribute = Pair(name, Word("=")).AndSkip(lineEnd.Or(Fail<string>(Expression))).AndSkip(gap);
        return gap.SkipAnd(ZeroOrMany(attribute))
            .AndSkip(Always("").Eof().Or(Fail<string>(FileMessages.HclMissingName())));
    }

    private static Parser<string> Number(Parser<string> space)
    {
        var digits = Run(char.IsAsciiDigit);
        var exponent = Run(c => c is 'e' or 'E', 1, 1).And(Optional(Word("+").Or(Word("-")))).And(digits);
        var unsigned = Capture(digits.And(Optional(Word(".").SkipAnd(digits))).And(Optional(exponent.Then(_ => ""))));

        // As in Terraform, 0443 and 443.0 are 443.
        static string Plain(string text) =>
            decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
                ? number.ToString("0.############################", CultureInfo.InvariantCulture)
                : text;
        return Optional(Word("-").AndSkip(space))
            .And(unsigned)
            .Then(number => Plain(number.Item1 + number.Item2.ToString()));
    }

    /// <summary>The marks of a template. Doubled, they are text.</summary>
    private Parser<string> Marks() =>
        OneOf(
            Word("$${").Then(_ => "${"),
            Word("%%{").Then(_ => "%{"),
            Word("${").Or(Word("%{")).SkipAnd(Fail<string>(Expression)),
            Word("$"),
            Word("%")
        );

    private Parser<string> Quoted()
    {
        var bad = Fail<string>(FileMessages.HclBadEscape());
        Parser<string> Code(string letter, int length) =>
            Word(letter)
                .SkipAnd(Run(char.IsAsciiHexDigit, length, length))
                .Then(hex => uint.Parse(hex, NumberStyles.HexNumber, CultureInfo.InvariantCulture))
                .When((_, code) => Rune.IsValid(code))
                .Then(code => new Rune(code).ToString());
        var escape = Word("\\")
            .SkipAnd(
                OneOf(
                    Word("n").Then(_ => "\n"),
                    Word("r").Then(_ => "\r"),
                    Word("t").Then(_ => "\t"),
                    Word("\""),
                    Word("\\"),
                    Code("u", 4),
                    Code("U", 8),
                    bad
                )
            );
        var part = OneOf(Run(c => c is not ('"' or '\\' or '$' or '%' or '\n')), escape, Marks());
        return Word("\"").SkipAnd(Join(part)).AndSkip(Word("\"").Or(Fail<string>(FileMessages.HclUnclosedText())));
    }

    private Parser<string> Heredoc(Parser<string> name)
    {
        string marker = "";
        var start = Word("<<")
            .SkipAnd(Optional(Word("-")))
            .AndSkip(name.Then(word => marker = word))
            .AndSkip(Word("\n"));
        var end = Run(c => c != '\n').When((_, line) => line.Trim() == marker);
        var line = Not(end).SkipAnd(Join(Run(c => c is not ('$' or '%' or '\n')).Or(Marks()))).AndSkip(Word("\n"));
        return start
            .And(ZeroOrMany(line))
            .AndSkip(end.Or(Fail<string>(FileMessages.HclUnclosedHeredoc())))
            .Then(found =>
            {
                var filled = found.Item2.Where(text => !string.IsNullOrWhiteSpace(text));
                int indent =
                    found.Item1 == ""
                        ? 0
                        : filled.Select(text => text.Length - text.TrimStart().Length).DefaultIfEmpty().Min();
                return string.Concat(
                    found.Item2.Select(text => $"{(string.IsNullOrWhiteSpace(text) ? text : text[indent..])}\n")
                );
            });
    }

    private Location Enter(Location place)
    {
        ValueLimits.Check(++depth, values, place);
        return place;
    }

    private Location Count(Location place)
    {
        ValueLimits.Check(depth, ++values, place);
        return place;
    }

    private sealed record Content(string? Text, List<Setting>? Items, List<Entry>? Entries);
}
