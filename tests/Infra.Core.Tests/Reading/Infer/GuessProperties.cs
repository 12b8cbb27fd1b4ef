using CsCheck;
using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Tests.Reading.Infer;

public class GuessProperties
{
    private static readonly string[] Headers = ["group", "type", "protocol", "port", "source"];
    private static readonly Gen<string> Word = Gen.String[
        Gen.Char["abcdefghijklmnopqrstuvwxyz\u00e4\u00f1\u5165\u51fa"],
        3,
        9
    ];

    [Fact]
    public void A_field_in_a_strange_column_gives_the_same_rules_or_an_error()
    {
        var row = Gen.Select(
                Gen.OneOf("shop", "ledger", "edge"),
                Gen.OneOf("ingress", "egress"),
                Gen.OneOf("tcp", "udp"),
                Gen.OneOf("22", "53", "8000-8100"),
                Gen.OneOf("10.0.0.0/8", "0.0.0.0/0")
            )
            .Select(cells => new[] { cells.Item1, cells.Item2, cells.Item3, cells.Item4, cells.Item5 });
        Gen.Select(row.Array[2, 8], Gen.Int[0, 4], Word, Word.Array[3], Gen.Int[0, 5])
            .Check(6000, input =>
            {
                var (rows, moved, header, words, spelling) = input;
                List<string> values = [.. rows.Select(cells => cells[moved]).Distinct()];

                // One word for all rows says no more of the group or protocol than any note would.
                if (
                    words.Distinct().Count() < 3
                    || Fields.Find(header) != Field.Unknown
                    || (values.Count == 1 && (moved == 0 || (moved == 2 && spelling > 1)))
                )
                {
                    return;
                }

                string Spell(string value) =>
                    spelling switch
                    {
                        0 => value,
                        1 => value.ToUpperInvariant(),
                        2 when moved is 1 or 2 => values.IndexOf(value) == 0 ? "x" : "",
                        3 when moved is 1 or 2 => values.IndexOf(value) == 0 ? "true" : "false",
                        4 when moved is 1 or 2 => values.IndexOf(value) == 0 ? "0" : "1",
                        _ => words[values.IndexOf(value)],
                    };
                string Text(string name, Func<string, string> spell) =>
                    string.Join(
                        '\n',
                        rows.Select(cells =>
                                string.Join(',', cells.Select((cell, i) => i == moved ? spell(cell) : cell))
                            )
                            .Prepend(string.Join(',', Headers.Select((own, i) => i == moved ? name : own)))
                    ) + "\n";
                var result = Csv(Text(header, Spell));
                if (result.Plan is not null)
                {
                    Assert.Equal(Csv(Text(Headers[moved], cell => cell)).Lines(), result.Lines());
                }
            });
    }
}
