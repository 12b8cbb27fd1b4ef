using Infra.Cli.Inputs;

namespace Infra.Cli.Output;

/// <summary>Prints a command's result and diagnostics, as text or as one JSON document.</summary>
internal sealed class Reply(Session session, bool isJson, params string[] listsOnFailure) : IDisposable
{
    public const int Fine = 0,
        No = 1,
        BadInput = 2;

    private readonly Stream standardOutput = session.OutputStream;
    private readonly HashSet<Diagnostic> printed = [];
    private StreamWriter? text;

    public DiagnosticBag Diagnostics { get; } = new();

    /// <summary>Prints a diagnostic in place of the usual line on standard error.</summary>
    public Func<Diagnostic, string>? Annotate { get; set; }

    /// <summary>Under <c>check --against</c>, the problems that were there before. They decide nothing.</summary>
    public List<Diagnostic>? Known { get; set; }

    public object? KnownJson => Known is null ? null : new KnownJson(DiagnosticsJson.Of(Known).Diagnostics);

    public bool IsJson => isJson;

    /// <summary>Whether it is of one stack among many. It then prints nothing, and keeps what it is sent.</summary>
    public bool IsKept { get; init; }

    public (int ExitCode, object? Json, Action<TextWriter> Text) Kept { get; private set; }

    private StreamWriter Text => text ??= new OutputWriter(standardOutput, session.HasScreen);

    /// <summary>
    /// Ends a command whose diagnostics hold an error. Findings alone are an answer, and not bad input.
    /// </summary>
    public int Fail(int? exitCode = null) =>
        Send(
            exitCode
                ?? (
                    Diagnostics.Sorted().TrueForAll(d => d.Severity == Severity.Warning || d.IsFinding())
                        ? No
                        : BadInput
                ),
            new JsonFields([.. listsOnFailure.Select(name => new EmptyList(name))]),
            _ => { }
        );

    /// <summary>Runs a command, and turns bad input into its failure.</summary>
    public int Guard(Func<int> command)
    {
        try
        {
            return command();
        }
        catch (InputException problem)
        {
            Diagnostics.Error(problem);
            return Fail();
        }
    }

    /// <summary>
    /// Prints a first part of the text, and the diagnostics so far. JSON is one document and waits, so beside it that
    /// text goes to standard error.
    /// </summary>
    public void SendEarly(Action<TextWriter> asText)
    {
        if (isJson)
        {
            asText(session.Error);
        }
        else
        {
            Send(Fine, null, asText);
        }
    }

    /// <param name="exitCode">Is given back.</param>
    /// <param name="asJson">A record or <see cref="JsonFields"/>. The diagnostics follow its fields.</param>
    /// <param name="asText">Prints the same for a person.</param>
    public int Send(int exitCode, object? asJson, Action<TextWriter> asText)
    {
        if (IsKept)
        {
            Kept = (exitCode, asJson, asText);
            return exitCode;
        }

        if (isJson)
        {
            new JsonFields(asJson, KnownJson, DiagnosticsJson.Of(Diagnostics.Sorted())).WriteTo(standardOutput);
            return exitCode;
        }

        asText(Text);
        Text.Flush();
        Known?.ForEach(problem => session.Error.WriteLine($"known: {problem}"));

        // Diagnostics come last, where a long table does not push them off the screen.
        foreach (var diagnostic in Diagnostics.Sorted().Where(printed.Add))
        {
            (Annotate is null ? session.Error : Text).WriteLine(Annotate?.Invoke(diagnostic) ?? diagnostic.ToString());
        }

        return exitCode;
    }

    public void Dispose() => text?.Dispose();
}
