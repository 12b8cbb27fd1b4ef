using Infra.Deploy.Runs;

namespace Infra.Deploy.Tests;

/// <summary>A case lists each stack with what it does, and then the turns.</summary>
public class OrderTests
{
    [Theory]
    // One stack needs one run, since Pulumi creates before it deletes.
    [InlineData("a", "a Rest")]
    [InlineData("a opens", "a Rest")]
    [InlineData("a closes", "a Rest")]
    [InlineData("a opens closes", "a Rest")]
    [InlineData("a opens closes deletes-named-group", "a Rest")]
    // Every stack opens before any closes.
    [InlineData("a closes, b opens", "b Rest, a Rest")]
    [InlineData("a opens closes, b opens", "b Rest, a Rest")]
    [InlineData("a closes, b opens closes", "b Rest, a Rest")]
    [InlineData("a opens closes, b opens closes", "b Open, a Rest, b Rest")]
    [InlineData("a opens closes, b opens closes, c opens closes", "c Open, b Open, a Rest, b Rest, c Rest")]
    // Rules that name a new group come once it exists, and still before anything closes.
    [InlineData("a opens names-new-group, b opens", "a Rest, b Rest, a Rest")]
    [InlineData("a opens closes names-new-group, b opens closes", "b Open, a Open, a Rest, b Rest")]
    // Pulumi shrinks a list while it creates, so that needs a run of its own.
    [InlineData("a opens closes shrinks", "a Open, a Rest")]
    [InlineData("a closes shrinks, b opens", "b Rest, a Rest")]
    [InlineData("a opens closes swaps, b opens closes", "b Open, a Open, a Rest, b Rest")]
    [InlineData("a opens closes swaps shrinks, b closes", "a Open, a Swap, a Rest, b Rest")]
    // A group goes after the rules that name it.
    [InlineData("a closes deletes-named-group, b closes", "b Rest, a Rest")]
    [InlineData("a opens closes deletes-named-group, b closes", "a Open, b Rest, a Rest")]
    [InlineData("a closes deletes-named-group, b closes deletes-named-group", "a Rest, b Rest, a Retry")]
    // The stack that is waited for may have opened by the end.
    [InlineData("a opens closes waits", "a Rest, a Retry")]
    // A stack that runs whole does so after the others have opened.
    [InlineData("a opens closes whole, b opens closes", "b Open, a Rest, b Rest")]
    public void The_turns_are_these(string stacks, string turns) =>
        Assert.Equal(turns, string.Join(", ", Order.Of(Parse(stacks)).Select(turn => $"{turn.Stack} {turn.Kind}")));

    [Theory]
    [InlineData("a opens closes whole", "")]
    [InlineData("a opens closes whole, b opens closes", "")]
    [InlineData("a opens closes whole, b opens closes whole", "a")]
    [InlineData("a opens closes whole, b opens names-new-group", "a")]
    public void A_stack_that_cannot_be_split_is_named_where_it_closes_too_soon(string stacks, string named) =>
        Assert.Equal(named, string.Join(", ", Order.OutOfOrder(Parse(stacks))));

    [Fact]
    public void Among_any_three_stacks_that_can_be_split_all_open_before_one_closes()
    {
        string[] traits = ["opens", "closes", "names-new-group", "closes shrinks", "closes deletes-named-group"];
        var kinds = Enumerable
            .Range(0, 1 << traits.Length)
            .Select(bits => string.Join(' ', traits.Where((_, index) => (bits & (1 << index)) != 0)))
            .ToList();
        foreach (var stacks in from a in kinds from b in kinds from c in kinds select Parse($"a {a}, b {b}, c {c}"))
        {
            var turns = Order.Of(stacks);
            int Finish(Work work) => turns.FindLastIndex(turn => turn == new Turn(work.Stack, TurnKind.Rest));
            int Start(Work work) => turns.FindIndex(turn => turn.Stack == work.Stack);
            Assert.All(stacks, work => Assert.NotEqual(-1, Finish(work)));
            foreach (var closer in stacks.Where(work => work.Closes))
            {
                Assert.All(stacks.Where(work => work.Opens), opener => Assert.True(Start(opener) <= Finish(closer)));
            }
        }
    }

    private static List<Work> Parse(string stacks) =>
        [
            .. from stack in stacks.Split(", ")
            let words = stack.Split(' ')
            select new Work(words[0])
            {
                Opens = words.Contains("opens"),
                Closes = words.Contains("closes"),
                CanSplit = !words.Contains("whole"),
                NamesNewGroup = words.Contains("names-new-group"),
                ShrinksList = words.Contains("shrinks"),
                Swaps = words.Contains("swaps") ? ["list"] : [],
                DeletesNamedGroup = words.Contains("deletes-named-group"),
                Waits = words.Contains("waits"),
            },
        ];
}
