using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Operations.Adding;
using Infra.Operations.Writing;

namespace Infra.Cli.Commands;

internal sealed class AddCommand : SgctlCommand
{
    private readonly Argument<string> file;
    private readonly StackOptions stack;
    private readonly MappingOptions answers;
    private readonly Option<bool> yes,
        dryRun;

    public AddCommand()
        : base(
            "add",
            "Bring your own file of rules into a stack. It asks about all that it cannot be sure of.",
            "sgctl add requests.csv --stack dev"
        )
    {
        file = AddArgument("FILE", "A CSV file, a workbook, or a .tfvars, JSON or YAML file");
        stack = new StackOptions(this, takesRules: false);
        answers = new MappingOptions(this, isShown: true);
        yes = this.AddOption<bool>("--yes", null, "Confirm the guesses that are shown. It answers no other question");
        dryRun = this.AddOption<bool>("--dry-run", null, "Show the rules and the entry, and write nothing");
    }

    public override string[] ListsOnFailure => ["columns", "questions", "groups", "rules", "files"];

    protected override int Run(ParseResult parsed, Reply reply)
    {
        var files = new FileChanges(stack.Root(parsed));
        var (name, config) = (stack.Stack(parsed, files), stack.Config(parsed, reply.Diagnostics));
        StackSpec Load() => StackLoader.Load(files, name, config);
        var before = Load();
        reply.Diagnostics.AddRange(before.Loaded.Problems.Where(problem => problem.Severity == Severity.Error));
        if (reply.Diagnostics.HasErrors)
        {
            return reply.Fail();
        }

        string path = Path.GetRelativePath(files.Root, new DiskFiles(".").FullPath(parsed.GetRequiredValue(file)))
            .Replace('\\', '/');
        var given = answers.Source(parsed, path);
        var look = new Examination(
            Load,
            before
                .RuleSources.FirstOrDefault(source => source.Path == path && source.Select == given.Select)
                ?.With(given)
                ?? given
        );
        bool asks = !Console.IsInputRedirected && !parsed.GetValue(Json) && !parsed.GetValue(yes);
        while (asks && look.Questions.Count + look.Guesses.Count > 0)
        {
            reply.SendEarly(new MappingOutput(look, false).WriteMapping);
            look = new Examination(Load, Interview.Ask(look));
        }

        var output = new MappingOutput(look, parsed.GetValue(yes));
        if (output.OpenCount > 0)
        {
            return reply.Send(Reply.BadInput, output.WriteJson, text =>
            {
                output.WriteMapping(text);
                output.WriteQuestions(text);
            });
        }

        reply.SendEarly(output.WriteMapping);

        // The stack must work as it is written, so nothing is committed unless it plans.
        var entry = look.Proposed with { Strict = true };
        RuleFilesEditor.Put(files, before, entry);
        var after = StackLoader.Load(
            files,
            name,
            config is null
                ? null
                : config with
                {
                    Get = key => key.EndsWith(":ruleFiles", StringComparison.Ordinal) ? null : config.Get(key),
                }
        );
        if (config is not null)
        {
            StackLoader.Load(files, name).AllSources.ToList().ForEach(after.RuleSources.Add);
        }

        var result = Planner.Plan(after);
        reply.Diagnostics.AddRange(
            result.Diagnostics.Select(found => found.IsFinding() ? found with { Severity = Severity.Warning } : found)
        );
        if (result.Draft is not { } plan)
        {
            return reply.Fail();
        }

        var added = plan.Rules.Where(rule => rule.Location.File == path).ToList();
        var own = new Plan(after)
        {
            Rules = added,
            Groups = [.. plan.Groups.IntersectBy(added.Select(rule => rule.Rule.Group), group => group.Key)],
        };
        reply.SendEarly(text => PlanText.WriteGroups(text, own));
        bool writes =
            !parsed.GetValue(dryRun)
            && (!asks || files.Paths.Count == 0 || Confirmation.Ask($"Add these rules to {plan.Stack}?"));
        if (writes)
        {
            files.Commit();
        }

        return reply.Send(
            writes || parsed.GetValue(dryRun) ? Reply.Fine : Reply.No,
            json =>
            {
                output.WriteJson(json);
                PlanJson.Write(json, own);
                json.WriteString("entry", string.Join('\n', entry.ToYaml()));
                json.WriteTexts("files", writes ? files.Paths : []);
            },
            text =>
                text.WriteSection(
                    $"{Phrases.Totals(own)}. {(writes ? "Wrote" : "Would write")} this under 'ruleFiles' in "
                        + $"{before.Loaded.Places.File}:",
                    entry.ToYaml().Select(line => $"  {line}")
                )
        );
    }
}
