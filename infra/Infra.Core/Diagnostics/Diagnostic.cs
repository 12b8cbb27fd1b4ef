namespace Infra.Core.Diagnostics;

/// <summary>An error stops a deployment; a warning does not.</summary>
public enum Severity
{
    Warning,
    Error,
}

/// <summary>One problem, with its place. The message says what is wrong and how to fix it.</summary>
public sealed record Diagnostic(string Code, Severity Severity, string Message, Location? Location)
{
    internal Diagnostic(Severity severity, Message message, Location? location)
        : this(message.Code, severity, message.Text, location) { }

    internal string SeverityName => Severity == Severity.Error ? "error" : "warning";

    public override string ToString() =>
        Wording.Printable($"{(Location is null ? "" : $"{Location}: ")}{SeverityName} {Code}: {Message}");
}
