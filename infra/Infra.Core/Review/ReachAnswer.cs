namespace Infra.Core.Review;

/// <summary>Traffic between two ends.</summary>
/// <param name="From">A key, a range or another peer, as <c>sgctl reach</c> prints it.</param>
/// <param name="To">The same for the destination.</param>
/// <param name="Traffic">Such as <c>tcp/443</c>.</param>
/// <param name="Verdict">Whether it is allowed.</param>
public sealed record Flow(string From, string To, string Traffic, Verdict Verdict);

/// <summary>Whether traffic is allowed. As text, it says what each end allows, and by which rows.</summary>
public sealed class ReachAnswer
{
    private readonly string text;

    internal ReachAnswer(string question, ReachResult result, IEnumerable<Diagnostic> findings)
    {
        Verdict = result.Verdict;
        Flows = result.Flows.ConvertAll(one => new Flow(one.From.Label, one.To.Label, $"{one.Services}", one.Verdict));
        var lines = result.Flows.SelectMany(ReachText.Lines).DefaultIfEmpty($"{question}: no such flow is allowed.");
        var unseen = findings.Where(found => found.Code is Codes.UnseenCode or Codes.HiddenValue);
        text = string.Join('\n', Verdict == Verdict.Depends ? lines.Concat(unseen.Select(one => $"{one}")) : lines);
    }

    /// <summary>With <c>*</c> or <c>internet</c> at an end, that of the flow which is most certainly allowed.</summary>
    public Verdict Verdict { get; }

    public bool IsAllowed => Verdict == Verdict.Allowed;

    /// <summary>Whether it is certain that none of it is allowed. That is more than not being allowed.</summary>
    public bool IsDenied => Verdict == Verdict.Denied;

    /// <summary>With <c>*</c> or <c>internet</c> at an end, only the flows that are not denied.</summary>
    public IReadOnlyList<Flow> Flows { get; }

    /// <exception cref="InvalidOperationException">It is not. The message says which end is missing.</exception>
    public void AssertAllowed() => Expect(Verdict.Allowed, "allowed");

    /// <exception cref="InvalidOperationException">It is not. The message names the rows that allow it.</exception>
    public void AssertDenied() => Expect(Verdict.Denied, "denied");

    public override string ToString() => text;

    private void Expect(Verdict verdict, string word)
    {
        if (Verdict != verdict)
        {
            throw new InvalidOperationException($"This should be {word}:\n{text}");
        }
    }
}
