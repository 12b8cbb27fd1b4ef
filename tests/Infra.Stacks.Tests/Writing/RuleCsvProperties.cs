using CsCheck;
using Infra.Core.Spec;
using Infra.Stacks.Writing;

namespace Infra.Stacks.Tests.Writing;

public class RuleCsvProperties
{
    [Fact]
    public void Writing_rules_and_reading_them_gives_the_same_rules_and_text()
    {
        var description = Gen.OneOf(
            Gen.String[Gen.Char["ab1 ._-:/()#,@[]+=&;{}!$*"], 1, 8],
            Gen.OneOf("null", "-", "${a}", "$${a}", "=1+1", " ", null)
        );
        var tag = Gen.OneOf(Gen.String[Gen.Char["a =;'\"{$\u00e9\n\u00a0"], 0, 5], Gen.Const("${vpc_cidr}"));
        Gen.Select(Generated.Rules(Generated.OutsidePeers), description, tag, tag)
            .Array[1, 6]
            .Check(1000, rows =>
            {
                var specs = rows.DistinctBy(row => row.Item1)
                    .Select(row => new RuleSpec(row.Item1, new Location("test"))
                    {
                        Description = row.Item2,
                        Name = RuleCsv.CanHold(row.Item3) ? row.Item3 : null,
                        Tags = new Dictionary<string, string> { ["k" + row.Item3.Replace("$", "")] = row.Item4 },
                    })
                    .ToList();
                static string Text(RuleSpec spec) =>
                    $"{spec.Rule}|{spec.Description}|{spec.Name}|{TagSet.Format(spec.Tags)}";
                Assert.Equal(
                    Listing.Sorted(specs.Select(Text)),
                    Listing.Sorted(Csv(RuleCsv.Write(specs)).Valid().Rules.Select(r => Text(r.Spec)))
                );
                Assert.Equal(
                    Listing.Sorted(specs.Select(Text)),
                    Listing.Sorted(
                        Csv(MergedRows.Write(specs.Select(spec => new NamedRule(spec, spec.Name))))
                            .Valid()
                            .Rules.Select(r => Text(r.Spec))
                    )
                );
                var bare = specs.ConvertAll(spec => new NamedRule(new RuleSpec(spec.Rule, spec.Location)));
                Assert.Equal(
                    Listing.Sorted(bare.Select(rule => Text(rule.Spec))),
                    Listing.Sorted(Csv(MergedRows.Write(bare)).Valid().Rules.Select(r => Text(r.Spec)))
                );
            });
    }
}
