namespace Infra.Core.Diagnostics;

/// <summary>Collects problems, so that one run reports them all.</summary>
internal class DiagnosticBag
{
    private readonly HashSet<Diagnostic> items = [];
    private readonly List<Doubt> doubts = [];

    /// <summary>What the problems leave open about a rule file, in the order in which they were found.</summary>
    public IReadOnlyList<Doubt> Doubts => doubts;

    public int ErrorCount { get; private set; }

    public bool HasErrors => ErrorCount > 0;

    public void Add(Diagnostic diagnostic)
    {
        if (items.Add(diagnostic) && diagnostic.Severity == Severity.Error)
        {
            ErrorCount++;
        }
    }

    public void Add(Severity severity, Location? location, Message message)
    {
        Add(new Diagnostic(severity, message, location));
        doubts.AddRange(message.Doubt is { } doubt ? [doubt] : []);
    }

    public void AddAll(DiagnosticBag other)
    {
        AddRange(other.items);
        doubts.AddRange(other.doubts);
    }

    public void AddRange(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics)
        {
            Add(diagnostic);
        }
    }

    public void Error(string code, Location? location, string message) =>
        Add(new Diagnostic(code, Severity.Error, message, location));

    public void Error(Location? location, Message message) => Add(Severity.Error, location, message);

    public void Warn(Location? location, Message message) => Add(Severity.Warning, location, message);

    public void Error(InputException problem, Location? location = null) =>
        Error(problem.Location ?? location, new Message(problem.Code, problem.Message, problem.Doubt));

    public void Warn(string code, Location? location, string message) =>
        Add(new Diagnostic(code, Severity.Warning, message, location));

    /// <summary>Runs a step that may refuse its input. A refusal is reported and gives the default value.</summary>
    public T? Try<T>(Location? location, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InputException problem)
        {
            Error(problem, location);
            return default;
        }
    }

    /// <summary>Empties the bag, and gives what it had.</summary>
    public List<Diagnostic> TakeAll()
    {
        List<Diagnostic> taken = [.. items];
        items.Clear();
        ErrorCount = 0;
        return taken;
    }

    public List<Diagnostic> Sorted() =>
        [
            .. items
                .OrderBy(item => item.Location, Location.Order)
                .ThenBy(item => item.Code, StringComparer.Ordinal)
                .ThenBy(item => item.Message, StringComparer.Ordinal),
        ];

    /// <summary>
    /// The same, with a count in place of the later warnings of a kind that reading gives for row after row.
    /// </summary>
    public List<Diagnostic> Condensed()
    {
        var kept = new List<Diagnostic>();
        var surplus = new Dictionary<string, Diagnostic>();
        var counts = new Dictionary<string, int>();
        foreach (var item in Sorted())
        {
            bool mayRepeat = item.Severity == Severity.Warning && item.Code.StartsWith("SG0", StringComparison.Ordinal);
            if (mayRepeat && (counts[item.Code] = counts.GetValueOrDefault(item.Code) + 1) > Limits.WarningsOfOneKind)
            {
                surplus.TryAdd(item.Code, item);
            }
            else
            {
                kept.Add(item);
            }
        }

        foreach (var (code, first) in surplus)
        {
            kept.Add(
                first with
                {
                    Message =
                        $"{first.Message}. {counts[code] - Limits.WarningsOfOneKind - 1} more of this kind are "
                        + "not shown",
                }
            );
        }

        return kept;
    }
}
