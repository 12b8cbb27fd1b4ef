using Infra.Core.Reading.Files;

namespace Infra.Operations.Cutover.Release;

/// <summary>A place where code uses a resource or a module, as in <c>aws_security_group.web["a"].id</c>.</summary>
/// <param name="Owner">The block that it stands in.</param>
/// <param name="Target">The address of the block that it means.</param>
/// <param name="First">The index of its first token.</param>
internal sealed record HclReference(HclBlock Owner, string Target, int First)
{
    private List<HclToken> Tokens => Owner.Tokens;

    public int Start => Tokens[First].Start;

    public int TargetEnd => Tokens[First + 2].End;

    /// <summary>The instance's key as an address has it, where the code gives a literal one.</summary>
    public string? Key =>
        (TextAt(3), TextAt(4), TextAt(5))
            is
                ("[", ['"' or (>= '0' and <= '9'), ..], "]")
                or
                (".", [>= '0' and <= '9', ..], _)
            ? TextAt(4)
            : null;

    public bool IsSplat => (TextAt(3), TextAt(4)) is ("[" or ".", "*");

    private int AfterKey =>
        Key is null && !IsSplat ? 3
        : TextAt(3) == "[" ? 6
        : 5;

    public int KeyEnd => Tokens[First + AfterKey - 1].End;

    public string? Attribute =>
        TextAt(AfterKey) == "." && TextAt(AfterKey + 1) is { } name && char.IsLetter(name[0]) ? name : null;

    public int End => Attribute is null ? KeyEnd : Tokens[First + AfterKey + 1].End;

    public string Text => Owner.File.Text[Start..End];

    public Location Place => Owner.File.PlaceOf(Start);

    public bool IsInDependsOn => Owner["depends_on"] is { } list && list.Start <= Start && Start < list.End;

    /// <summary>
    /// The uses of one block. Those in <c>moved</c> and <c>removed</c> blocks are addresses, and stay.
    /// </summary>
    public static IEnumerable<HclReference> To(string target, IEnumerable<HclBlock> blocks)
    {
        string[] parts = target.Split('.');
        return from block in blocks
               where block.Address is not ("moved" or "removed" or "import") && block.Address != target
               from i in Enumerable.Range(1, Math.Max(0, block.Tokens.Count - 3))
               where
                   block.Tokens[i].Text == parts[0]
                   && block.Tokens[i + 1].Text == "."
                   && block.Tokens[i + 2].Text == parts[1]
                   && block.Tokens[i - 1].Text != "."
               select new HclReference(block, target, i);
    }

    public void ReplaceUpTo(int end, string text) => Owner.File.Replace(Start, end, text);

    /// <summary>Takes it out of a list, with its comma.</summary>
    public void Remove() =>
        Owner.File.DeleteLines(Start, TextAt(AfterKey) == "," ? Tokens[First + AfterKey].End : KeyEnd);

    private string? TextAt(int offset) => Tokens.ElementAtOrDefault(First + offset)?.Text;
}
