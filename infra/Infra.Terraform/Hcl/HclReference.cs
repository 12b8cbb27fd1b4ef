using Infra.Core.Reading.Files;

namespace Infra.Terraform.Hcl;

/// <summary>A <c>depends_on</c> or <c>replace_triggered_by</c>, with the indexes of its brackets' tokens.</summary>
internal sealed record HclList(HclBlock Owner, string Name, int Open, int Close)
{
    // A comma may follow the last item.
    public int Count =>
        Owner.Tokens[(Open + 1)..Close].Where(token => token.Text != "\n").SkipLast(1).Count(t => t.Text == ",") + 1;

    /// <summary>Takes these uses out of the lists that they stand in. A list that would be empty goes.</summary>
    public static void TakeOut(IEnumerable<HclReference> uses)
    {
        foreach (var same in uses.Where(use => use.List is not null).GroupBy(use => use.List!))
        {
            var (owner, _, open, close) = same.Key;
            if (same.Count() == same.Key.Count)
            {
                owner.File.DeleteLines(owner.Tokens[open - 2].Start, owner.Tokens[close].End);
            }
            else
            {
                same.ToList().ForEach(use => use.Remove());
            }
        }
    }
}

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
        (TextAt(3), TextAt(4), TextAt(5)) switch
        {
            ("[", ['"' or (>= '0' and <= '9'), ..] key, "]") => key,
            (".", [>= '0' and <= '9', ..] index, _) => index,
            _ => null,
        };

    public bool IsSplat => (TextAt(3), TextAt(4)) is ("[" or ".", "*");

    // How many tokens there are up to the attribute: three for 'TYPE.NAME', and then those of '[KEY]' or '.0'.
    private int AfterKey =>
        TextAt(3) switch
        {
            _ when Key is null && !IsSplat => 3,
            "[" => 6,
            _ => 5,
        };

    public int KeyEnd => Tokens[First + AfterKey - 1].End;

    public string? Attribute =>
        TextAt(AfterKey) == "." && TextAt(AfterKey + 1) is { } name && char.IsLetter(name[0]) ? name : null;

    public int End => Attribute is null ? KeyEnd : Tokens[First + AfterKey + 1].End;

    public string Text => Owner.File.Text[Start..End];

    public Location Place => Owner.File.PlaceOf(Start);

    /// <summary>The argument of its block that it is part of. Null inside a nested block.</summary>
    public HclArgument? Argument => Owner.Arguments.Find(argument => argument.Start <= Start && Start < argument.End);

    /// <summary>The names after the first attribute, as in <c>module.web.group.id</c>, each with its end.</summary>
    public IEnumerable<(string Name, int End)> Deeper
    {
        get
        {
            for (int at = AfterKey + 2; TextAt(at) == "." && Tokens[First + at + 1].IsName; at += 2)
            {
                yield return (TextAt(at + 1)!, Tokens[First + at + 1].End);
            }
        }
    }

    /// <summary>Whether it may take a group's inline rules, which a data block does not have.</summary>
    public bool ReadsRules
    {
        get
        {
            bool IsRulesAt(int i) => Tokens[i].Text == "." && Tokens[i + 1].Text is "ingress" or "egress";
            int after = First + 3;
            for (int depth = 0; Tokens[after].Text == "[" || depth > 0; after++)
            {
                depth += Tokens[after].Nesting;
            }

            // In 'for key, group in aws_security_group.web', the rules are read from 'group'.
            string? each = Tokens[First - 1].Text == "in" ? Tokens[First - 2].Text : null;
            bool isWholeOutput = Owner.Address.Split('.')[0] == "output" && Owner["value"]?.Text == Text;
            var later = Enumerable.Range(after, Tokens.Count - after - 1);
            return IsRulesAt(after)
                || (isWholeOutput && Attribute is null)
                || later.Any(i => Tokens[i].Text == each && IsRulesAt(i + 1));
        }
    }

    /// <summary>The list of addresses that it stands in, if any. No value can take its place there.</summary>
    public HclList? List
    {
        get
        {
            int name = Tokens.FindLastIndex(First, token => token.Text is "depends_on" or "replace_triggered_by");
            int open = name + 2;
            if (name < 0 || Tokens[open].Text != "[")
            {
                return null;
            }

            int close = open;
            for (int depth = 1; depth > 0; depth += Tokens[close].Nesting)
            {
                close++;
            }

            return First < close ? new HclList(Owner, Tokens[name].Text, open, close) : null;
        }
    }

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
    public void Remove()
    {
        int next = Attribute is null ? AfterKey : AfterKey + 2;
        Owner.File.DeleteLines(Start, TextAt(next) == "," ? Tokens[First + next].End : End);
    }

    private string? TextAt(int offset) => Tokens.ElementAtOrDefault(First + offset)?.Text;
}
