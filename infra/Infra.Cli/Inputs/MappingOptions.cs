using System.CommandLine;
using Infra.Add.Proposals;
using Infra.Core.Spec;

namespace Infra.Cli.Inputs;

/// <summary>The options that say what an entry of <c>ruleFiles</c> says.</summary>
internal sealed class MappingOptions
{
    private readonly Option<string[]> columns,
        values,
        set,
        where;
    private readonly Option<string?> select;

    public MappingOptions(Command command, bool isShown)
    {
        columns = command.AddOption<string[]>(
            "--column",
            "HEADER=FIELD",
            "What a column or variable holds, or 'ignore'; repeatable"
        );
        values = command.AddOption<string[]>(
            "--value",
            "HEADER=CELL=VALUE",
            "What a cell of a column stands for; repeatable"
        );
        set = command.AddOption<string[]>("--set", "FIELD=VALUE", "A field for the rules that lack it; repeatable");
        where = command.AddOption<string[]>("--where", "HEADER=VALUE", "Read only these rows; repeatable");
        select = command.AddOption<string?>(
            "--select",
            "NAME",
            "The sheet, or the path in a file of variables, to read"
        );
        columns.Hidden = values.Hidden = set.Hidden = where.Hidden = select.Hidden = !isShown;
    }

    public RuleSource Source(ParseResult parsed, string path)
    {
        IEnumerable<IGrouping<string, string>> Given(Option<string[]> option) =>
            parsed.GetResult(option) is null
                ? []
                : StackOptions
                    .Pairs(parsed.GetValue(option), $"{option.Name} {option.HelpName}")
                    .Distinct()
                    .GroupBy(pair => pair.Name, pair => pair.Value);
        var source = new RuleSource(path) { Select = parsed.GetValue(select) };
        foreach (var same in Given(columns))
        {
            source = source.WithColumn(
                same.Key,
                same.Count() == 1
                    ? same.First()
                    : throw new InputException(
                        Codes.Usage,
                        $"--column gives {Wording.Quote(same.Key)} two fields: keep one"
                    )
            );
        }

        foreach (var same in Given(values))
        {
            foreach (var (cell, value) in StackOptions.Pairs([.. same], "--value HEADER=CELL=VALUE"))
            {
                source = source.WithValue(same.Key, cell, value);
            }
        }

        source = Given(set).Aggregate(source, (entry, same) => entry.WithSet(same.Key, string.Join(';', same)));
        return Given(where).Aggregate(source, (entry, same) => entry.WithWhere(same.Key, [.. same]));
    }
}
