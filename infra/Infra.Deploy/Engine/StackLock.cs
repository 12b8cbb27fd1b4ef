using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Infra.Stacks.Programs;

namespace Infra.Deploy.Engine;

/// <summary>Reads what Pulumi says of a stack that another run has locked.</summary>
internal static partial class StackLock
{
    /// <summary>The lock in words, or null if the run met none.</summary>
    public static string? Describe(ProgramRun run)
    {
        string holders = string.Join("; ", Holders(run));
        return !run.Said("currently locked") && !run.Said("update is currently in progress")
            ? null
            : $"the stack has a lock{(holders == "" ? "" : $" ({holders})")}";
    }

    /// <summary>Whether each lock is of a process of this computer that is gone.</summary>
    public static bool IsOrphaned(ProgramRun run) =>
        !run.Succeeded
        && Holders(run) is [_, ..] holders
        && holders.TrueForAll(line =>
            Holder().Match(line) is { Success: true } holder
            && holder.Groups["host"].Value == Dns.GetHostName()
            && !IsRunning(int.Parse(holder.Groups["pid"].Value, CultureInfo.InvariantCulture))
        );

    private static List<string> Holders(ProgramRun run) =>
        [
            .. run
                .Log.Where(line => line.Contains(": created by ", StringComparison.Ordinal))
                .Select(line => line.Trim()),
        ];

    private static bool IsRunning(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            return !process.HasExited;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"created by \S*@(?<host>\S+) \(pid (?<pid>[0-9]{1,9})\)")]
    private static partial Regex Holder();
}
