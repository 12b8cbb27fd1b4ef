using System.CommandLine;
using Infra.Core.Spec;

namespace Infra.Cli.Inputs;

/// <summary>The options that say for <c>--rules</c> what an entry of <c>ruleFiles</c> says in a stack.</summary>
internal sealed class MappingOptions(Command command)
{
    private readonly Option<string[]> columns = command.AddOption<string[]>(
        "--column",
        "HEADER=FIELD",
        "What a column of --rules holds, or 'ignore'; repeatable"
    );
    private readonly Option<string[]> set = command.AddOption<string[]>(
        "--set",
        "FIELD=VALUE",
        "A field that --rules lacks; repeatable"
    );
    private readonly Option<string[]> where = command.AddOption<string[]>(
        "--where",
        "HEADER=VALUE",
        "Read only these rows of --rules; repeatable"
    );
    private readonly Option<string?> select = command.AddOption<string?>(
        "--select",
        "NAME",
        "The sheet, or the path in a file of variables, to read of --rules"
    );

    public RuleSource Source(ParseResult parsed, string path)
    {
        var source = new RuleSource(path) { Select = parsed.GetValue(select) };
        if (parsed.GetResult(columns) is null && parsed.GetResult(set) is null && parsed.GetResult(where) is null)
        {
            return source;
        }

        IEnumerable<IGrouping<string, string>> Values(Option<string[]> option) =>
            StackOptions
                .Pairs(parsed.GetValue(option), $"{option.Name} {option.HelpName}")
                .Distinct()
                .GroupBy(pair => pair.Name, pair => pair.Value);
        return source with
        {
            Columns = Values(columns)
                .ToDictionary(
                    same => same.Key,
                    same =>
                        same.Count() == 1
                            ? same.First()
                            : throw new InputException(
                                Codes.Usage,
                                $"--column gives {Wording.Quote(same.Key)} two fields: keep one"
                            )
                ),
            Set = Values(set).ToDictionary(same => same.Key, same => string.Join(';', same)),
            Where = Values(where).ToDictionary(same => same.Key, same => (IReadOnlyList<string>)[.. same]),
        };
    }
}
