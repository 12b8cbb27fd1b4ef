namespace Infra.Core.Diagnostics;

/// <summary>Collects problems, so that one run reports them all.</summary>
internal class DiagnosticBag
{
    private readonly HashSet<Diagnostic> items = [];

    public int ErrorCount { get; private set; }

    public bool HasErrors => ErrorCount > 0;

    public void Add(Diagnostic diagnostic)
    {
        if (items.Add(diagnostic) && diagnostic.Severity == Severity.Error)
        {
            ErrorCount++;
        }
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

    public void Error(InputException problem, Location? location = null) =>
        Error(problem.Code, problem.Location ?? location, problem.Message);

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

    public List<Diagnostic> Sorted() =>
        [
            .. items
                .OrderBy(item => item.Location, Location.Order)
                .ThenBy(item => item.Code, StringComparer.Ordinal)
                .ThenBy(item => item.Message, StringComparer.Ordinal),
        ];
}
