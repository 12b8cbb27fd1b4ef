using Infra.Add.Questions;
using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Cli.Inputs;

/// <summary>Puts the questions of <c>sgctl add</c> to someone at a terminal.</summary>
internal sealed class Interview(Session session)
{
    /// <summary>Gives the entry with the next answer. Each answer may settle or raise other questions.</summary>
    public RuleSource Ask(Examination look)
    {
        if (look.Questions is [var first, ..])
        {
            return Ask(first, look.Answered, null);
        }

        if (session.Confirm("Are the guesses right?"))
        {
            return look.Proposed;
        }

        var entry = look.Answered;
        foreach (var guess in look.Guesses)
        {
            entry = Ask(guess.Question, entry, guess.Answer);
        }

        return entry;
    }

    private RuleSource Ask(Question question, RuleSource entry, string? usual)
    {
        while (true)
        {
            string offer = usual is null ? "" : $" [{Wording.Printable(usual)}]";
            string prompt = $"{Wording.Printable(question.Text)}\n  ({question.Choices}){offer}: ";
            string typed = session.Ask(prompt)?.Trim() ?? throw new InputException(
                Codes.Usage,
                "a question is open, so nothing was written"
            );
            var problems = new DiagnosticBag();
            if (
                (typed == "" ? usual : typed) is { } answer
                && problems.Try(null, () => new FileEntry(question.Answer(entry, answer))) is { } valid
            )
            {
                return valid.Source;
            }

            problems.Sorted().ForEach(problem => session.Error.WriteLine(problem.Message));
        }
    }
}
