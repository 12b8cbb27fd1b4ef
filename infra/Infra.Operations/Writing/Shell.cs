namespace Infra.Operations.Writing;

/// <summary>Writes commands for a POSIX shell.</summary>
internal static class Shell
{
    public static string Quote(string word) =>
        word != "" && word.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.' or '/' or ':' or '=')
            ? word
            : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    /// <summary>A script that stops at the first failure, and first saves the state that it changes.</summary>
    public static string StateScript(string purpose, IEnumerable<string> commands) =>
        $"""
            #!/bin/sh
            # {purpose}
            # It changes Terraform's state and nothing in AWS. The way back: terraform state push -force BACKUP
            set -eu
            backup="backup-$(date +%Y%m%d-%H%M%S)-$$.tfstate"
            (umask 077 && terraform state pull > "$backup")
            echo "The state is saved in $backup. It holds secrets: delete it when you are done."
            {string.Join('\n', commands)}

            """;
}
