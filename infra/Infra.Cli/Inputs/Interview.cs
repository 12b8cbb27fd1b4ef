using Infra.Core.Reading.Mapping;
using Infra.Core.Spec;
using Infra.Operations.Adding;

namespace Infra.Cli.Inputs;

/// <summary>Puts the questions of <c>sgctl add</c> to someone at a terminal.</summary>
internal static class Interview
{
    /// <summary>Gives the entry with the next answer. Each answer may settle or raise other questions.</summary>
    public static RuleSource Ask(Examination look) =>
        look.Questions is [var first, ..] ? Ask(first, look.Answered, null)
        : Confirmation.Ask("Are the guesses right?") ? look.Proposed
        : look.Guesses.Aggregate(look.Answered, (entry, guess) => Ask(guess.Question, entry, guess.Answer));

    private static RuleSource Ask(Question question, RuleSource entry, string? usual)
    {
        while (true)
        {
            Console.Error.Write(
                $"{Wording.Printable(question.Text)}\n  "
                    + $"({question.Choices}){(usual is null ? "" : $" [{Wording.Printable(usual)}]")}: "
            );
            string typed = Console.ReadLine()?.Trim() ?? throw new InputException(CommandMessages.OpenQuestion());
            var problems = new DiagnosticBag();
            if (
                (typed == "" ? usual : typed) is { } answer
                && problems.Try(null, () => new ColumnMap(question.Answer(entry, answer))) is { } map
            )
            {
                return map.Source;
            }

            problems.Sorted().ForEach(problem => Console.Error.WriteLine(problem.Message));
        }
    }
}
