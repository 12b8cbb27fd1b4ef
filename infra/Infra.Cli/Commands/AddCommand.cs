using System.CommandLine;
using Infra.Add.Questions;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Cli.Scaffolding;
using Infra.Stacks.Writing;

namespace Infra.Cli.Commands;

internal sealed class AddCommand : SgctlCommand
{
    private readonly Argument<string> file;
    private readonly StackOptions stack;
    private readonly MappingOptions answers;
    private readonly Option<bool> yes,
        join,
        dryRun;

    public AddCommand()
        : base(
            "add",
            "Bring your own file of rules into a stack. It asks about anything that is unclear.",
            "sgctl add requests.csv --stack dev"
        )
    {
        file = AddArgument("FILE", "A CSV file, a workbook, or a .tfvars, JSON or YAML file");
        stack = new StackOptions(this, takesRules: false);
        answers = new MappingOptions(this, isShown: true);
        yes = this.AddOption<bool>("--yes", null, "Confirm the guesses that are shown. It answers no other question");
        join = this.AddOption<bool>("--join", null, "Let the rows join groups that have rules from other files");
        dryRun = this.AddOption<bool>("--dry-run", null, "Show the rules and the entry, and write nothing");
    }

    public override string[] ListsOnFailure => ["columns", "questions", "groups", "rules", "files"];

    protected override int Run(ParseResult parsed, Reply reply)
    {
        var files = new FileChanges(stack.Root(parsed));
        var config = stack.Config(parsed, reply.Diagnostics);
        var addition = new Addition(files, stack.Stack(parsed, files), config, NewProject.Samples)
        {
            Source = parsed.Programs,
        };
        var before = addition.Before;
        reply.Diagnostics.AddRange(before.Loaded.Problems.Where(problem => problem.Severity == Severity.Error));
        if (reply.Diagnostics.HasErrors)
        {
            return reply.Fail();
        }

        string path = Path.GetRelativePath(files.Root, parsed.Surroundings.At(parsed.GetRequiredValue(file)));
        var given = answers.Source(parsed, path.Replace('\\', '/'));
        var look = addition.Start(given with { MayJoin = parsed.GetValue(join) });
        bool asks = parsed.Session.HasKeyboard && !reply.IsJson && !parsed.GetValue(yes);
        while (asks && look.Questions.Count + look.Guesses.Count > 0)
        {
            reply.SendEarly(new MappingOutput(look, false).WriteMapping);
            look = addition.Examine(new Interview(parsed.Session).Ask(look));
        }

        var output = new MappingOutput(look, parsed.GetValue(yes));
        if (output.OpenCount > 0)
        {
            return reply.Send(Reply.BadInput, output.Json, text =>
            {
                output.WriteMapping(text);
                output.WriteQuestions(text);
            });
        }

        reply.SendEarly(output.WriteMapping);
        if (addition.Stage(look, reply.Diagnostics) is not { } added)
        {
            return reply.Fail();
        }

        var (plan, entry, rules) = added;
        reply.SendEarly(text => PlanText.WriteGroups(text, added.Groups, added.RulesOfGroups));
        bool writes =
            !parsed.GetValue(dryRun)
            && (!asks || files.Paths.Count == 0 || parsed.Session.Confirm($"Add these rules to {plan.Stack}?"));
        if (writes)
        {
            files.Commit();
        }

        return reply.Send(
            writes || parsed.GetValue(dryRun) ? Reply.Fine : Reply.No,
            new JsonFields(
                output.Json,
                PlanJson.Of(plan, added.Groups, rules),
                new AddedJson(string.Join('\n', entry.ToYaml()), writes ? files.Paths : [])
            ),
            text =>
                text.WriteSection(
                    $"{Phrases.Totals(added.Groups.Count, rules.Count)}. {(writes ? "Wrote" : "Would write")} this "
                        + $"under 'ruleFiles' in {before.Loaded.Places.File}:",
                    entry.ToYaml().Select(line => $"  {line}")
                )
        );
    }
}
