using System.Text.Json;
using Infra.Cli.Inputs;
using Infra.Core.Reading.Files;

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

    public bool IsJson => isJson;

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
            json => Array.ForEach(listsOnFailure, name => json.WriteList<string>(name, [], _ => { })),
            _ => { }
        );

    /// <summary>Prints a first part of the text, and the diagnostics so far. JSON is one document, and waits.</summary>
    public void SendEarly(Action<TextWriter> asText)
    {
        if (!isJson)
        {
            Send(Fine, _ => { }, asText);
        }
    }

    public int Send(int exitCode, Action<Utf8JsonWriter> asJson, Action<TextWriter> asText)
    {
        if (isJson)
        {
            using (var json = new Utf8JsonWriter(standardOutput, JsonFile.WriterOptions))
            {
                json.WriteStartObject();
                asJson(json);
                json.WriteList("diagnostics", Diagnostics.Sorted(), json.WriteDiagnostic);
                json.WriteEndObject();
            }

            standardOutput.WriteByte((byte)'\n');
            return exitCode;
        }

        asText(Text);
        Text.Flush();
        // Diagnostics come last, where a long table does not push them off the screen.
        foreach (var diagnostic in Diagnostics.Sorted().Where(printed.Add))
        {
            (Annotate is null ? session.Error : Text).WriteLine(Annotate?.Invoke(diagnostic) ?? diagnostic.ToString());
        }

        return exitCode;
    }

    public void Dispose() => text?.Dispose();
}
