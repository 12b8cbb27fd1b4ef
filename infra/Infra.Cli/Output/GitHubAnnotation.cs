using Infra.Core.Settings;

namespace Infra.Cli.Output;

/// <summary>Formats a diagnostic as the workflow command that marks its row in a pull request.</summary>
internal static class GitHubAnnotation
{
    /// <param name="diagnostic">The problem.</param>
    /// <param name="root">The folder that its path is relative to. GitHub wants it relative to the repository.</param>
    public static string Format(Diagnostic diagnostic, string root)
    {
        var place = diagnostic.Location;
        string top = Projects.RepositoryOf(root) ?? root;
        string? file = place is null
            ? null
            : Path.GetRelativePath(top, Path.Combine(root, place.File)).Replace('\\', '/');
        string?[] properties =
        [
            file is null ? null : $"file={Property(file)}",
            place is { Line: int line, Sheet: null } ? $"line={line}" : null,
            $"title={diagnostic.Code}",
        ];
        string message = place?.Sheet is null ? diagnostic.Message : $"{place}: {diagnostic.Message}";
        return $"::{diagnostic.SeverityName} {string.Join(',', properties.OfType<string>())}::{Data(message)}";
    }

    private static string Data(string text) => Wording.Printable(text).Replace("%", "%25", StringComparison.Ordinal);

    private static string Property(string text) =>
        Data(text).Replace(":", "%3A", StringComparison.Ordinal).Replace(",", "%2C", StringComparison.Ordinal);
}
