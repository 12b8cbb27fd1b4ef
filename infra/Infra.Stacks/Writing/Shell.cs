namespace Infra.Stacks.Writing;

/// <summary>Writes commands for a POSIX shell.</summary>
internal static class Shell
{
    public static string Quote(string word) =>
        word != "" && word.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.' or '/' or ':' or '=')
            ? word
            : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    /// <summary>A script that saves the state, stops at the first failure, and can be run again.</summary>
    /// <param name="purpose">One line for its head.</param>
    /// <param name="program"><c>terraform</c> or <c>tofu</c>.</param>
    /// <param name="groupId">A group that the right state knows, so that another workspace's is left alone.</param>
    /// <param name="commands">They may ask <c>has ADDRESS</c>, about the state as it was at the start.</param>
    public static string StateScript(string purpose, string program, string groupId, IEnumerable<string> commands) =>
        $$"""
            #!/bin/sh
            # {{purpose}}
            # It changes the state and nothing in AWS. After a failure, run it again. TF names another program.
            # The way back: {{program}} state push -force BACKUP, with the oldest backup.
            set -eu
            program=${TF:-{{program}}}; terraform() { command "$program" "$@"; }
            state=$(terraform state pull)
            case $state in *{{groupId}}*) ;; *) echo "This state has no {{groupId}}." >&2; exit 1 ;; esac
            backup="backup-$(date +%Y%m%d-%H%M%S)-$$.tfstate"
            (umask 077 && set -C && printf '%s\n' "$state" > "$backup")
            echo "The state is saved in $backup. It holds secrets: delete it when you are done."
            held=$(terraform state list)
            has() { printf '%s\n' "$held" | grep -Fxq -- "$1"; }

            {{string.Join('\n', commands)}}

            """;
}
