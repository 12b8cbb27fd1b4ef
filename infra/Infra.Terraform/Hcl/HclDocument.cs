using System.Text;
using System.Text.RegularExpressions;
using Infra.Core.Reading.Files;

namespace Infra.Terraform.Hcl;

/// <summary>An argument of a block, with where its value stands.</summary>
internal sealed record HclArgument(string Name, int Start, int End, string Text);

/// <summary>A block at the top of a file.</summary>
internal sealed class HclBlock(HclDocument file, string address, List<HclToken> tokens)
{
    public HclDocument File => file;

    /// <summary>As code refers to it: <c>aws_vpc.main</c>, <c>module.db</c>, <c>variable.name</c>.</summary>
    public string Address => address;

    public List<HclToken> Tokens => tokens;

    public Location Place => File.PlaceOf(Tokens[0].Start);

    public List<HclArgument> Arguments => field ??= [.. ReadArguments()];

    public bool HasInstances => (this["count"] ?? this["for_each"]) is not null;

    /// <summary>The expression by which code inside it knows its instance. Null where it has just one.</summary>
    public string? InstanceKey =>
        (this["count"], this["for_each"]) switch
        {
            (not null, _) => "count.index",
            (_, not null) => "each.key",
            _ => null,
        };

    public bool IsDeleted => File.Deleted.Contains(Tokens[0].Start);

    public HclArgument? this[string name] => Arguments.Find(argument => argument.Name == name);

    /// <summary>Deletes it with the comment that stands right above it.</summary>
    public void Delete()
    {
        var comment = Regex.Match(
            File.Text[..Tokens[0].Start],
            @"(^[ \t]*(#|//).*\n|^/\*((?!\*/)[\s\S])*\*/\r?\n)*[ \t]*\z",
            RegexOptions.Multiline | RegexOptions.RightToLeft
        );
        File.Deleted.Add(Tokens[0].Start);
        File.DeleteLines(comment.Index, Tokens[^1].End);
    }

    /// <summary>Gives an argument a value, in place of the one it has.</summary>
    public void Set(string name, string value) => Wrap(name, value, null, null);

    /// <summary>
    /// Puts text around an argument's value, which may have edits of its own. Where there is none, it is set.
    /// </summary>
    public void Wrap(string name, string ifAbsent, string? before, string? after)
    {
        if (this[name] is not { } old)
        {
            int open = Tokens.FindIndex(token => token.Text == "{");
            bool isOneLine = Tokens[open + 1].Text != "\n";
            File.Insert(
                Tokens[isOneLine ? open : open + 1].End,
                isOneLine ? $"\n  {name} = {ifAbsent}" : $"  {name} = {ifAbsent}\n"
            );
            if (isOneLine)
            {
                File.Insert(Tokens[open + 1].Start, "\n  ", isOnce: true);
                File.Insert(Tokens[^1].Start, "\n", isOnce: true);
            }
        }
        else if (before is null)
        {
            File.Replace(old.Start, old.End, ifAbsent);
        }
        else
        {
            File.Insert(old.Start, before);
            File.Insert(old.End, after!);
        }
    }

    private IEnumerable<HclArgument> ReadArguments()
    {
        for (int i = 0, depth = 0; i + 2 < Tokens.Count; depth += Tokens[i++].Nesting)
        {
            if (depth == 1 && Tokens[i].IsName && Tokens[i - 1].Text is "{" or "\n" && Tokens[i + 1].Text == "=")
            {
                int end = i + 2;
                for (int inner = 0; inner > 0 || (Tokens[end].Text != "\n" && Tokens[end].Nesting >= 0); end++)
                {
                    inner += Tokens[end].Nesting;
                }

                var (from, to) = (Tokens[i + 2].Start, Tokens[end - 1].End);
                yield return new(Tokens[i].Text, from, to, File.Text[from..to]);
            }
        }
    }
}

/// <summary>A file of Terraform code, and the edits to make in it. All other text stays byte for byte.</summary>
internal sealed class HclDocument
{
    private readonly List<(int Start, int End, string Text)> edits = [];

    public HclDocument(string path, byte[] content)
    {
        (Path, Text) = (path, Encoding.UTF8.GetString(content));
        if (!System.Text.Unicode.Utf8.IsValid(content))
        {
            throw new InputException(
                Codes.Syntax,
                "this is not UTF-8, as Terraform needs it: save it again",
                new Location(path)
            );
        }

        List<HclToken> block = [];
        int depth = 0;
        foreach (var token in new HclTokens(Text, path).Read().Where(token => block.Count > 0 || token.Text != "\n"))
        {
            block.Add(token);
            if ((depth += token.Nesting) == 0 && token.Text == "}")
            {
                var words = block.TakeWhile(word => word.Text != "{").Select(word => word.Text.Trim('"')).ToList();
                Blocks.Add(new HclBlock(this, string.Join('.', words is ["resource", ..] ? words[1..] : words), block));
                block = [];
            }
        }

        if (block.Count > 0)
        {
            throw new InputException(
                Codes.Syntax,
                "a block is not closed: fix what 'terraform validate' reports",
                PlaceOf(block[0].Start)
            );
        }
    }

    public string Path { get; }

    public string Text { get; }

    public List<HclBlock> Blocks { get; } = [];

    /// <summary>Where the blocks start that the edits delete.</summary>
    public HashSet<int> Deleted { get; } = [];

    public Location PlaceOf(int offset) => new(Path, Text.AsSpan(0, offset).Count('\n') + 1);

    public void Replace(int start, int end, string text) =>
        edits.Add(
            (start, end, Text.Contains("\r\n", StringComparison.Ordinal) ? text.ReplaceLineEndings("\r\n") : text)
        );

    public void Insert(int at, string text, bool isOnce = false)
    {
        if (
            !isOnce || !edits.Exists(edit => edit.End == at && edit.Start == at && string.IsNullOrWhiteSpace(edit.Text))
        )
        {
            Replace(at, at, text);
        }
    }

    /// <summary>Deletes text. Where it has lines to itself, they go, and a blank line after them.</summary>
    public void DeleteLines(int start, int end)
    {
        int first = start == 0 ? 0 : Text.LastIndexOf('\n', start - 1) + 1;
        var rest = Regex.Match(Text[end..Math.Min(Text.Length, end + 200)], @"^[ \t]*(\r?\n([ \t]*\r?\n)?|\z)");
        bool ownsLines = rest.Success && Text.AsSpan(first..start).IsWhiteSpace();
        Replace(ownsLines ? first : start, ownsLines ? end + rest.Length : end, "");
    }

    /// <summary>The text with the edits. One inside a part that is replaced falls away with it.</summary>
    public string Edited()
    {
        var result = new StringBuilder();
        int done = 0;
        foreach (
            var (start, end, text) in edits
                .Index()
                .OrderBy(edit => (edit.Item.Start, edit.Item.End > edit.Item.Start, -edit.Item.End, edit.Index))
                .Select(edit => edit.Item)
                .Where(edit => edit.Start >= done)
        )
        {
            result.Append(Text, done, start - done).Append(text);
            done = end;
        }

        return result.Append(Text, done, Text.Length - done).ToString();
    }
}
