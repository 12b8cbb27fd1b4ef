using System.Text;
using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>Checks that the settings fit the one environment variable in which Pulumi hands them over.</summary>
internal static class SettingsSize
{
    /// <param name="values">All settings by full key, other programs' included.</param>
    /// <param name="isResolved">Whether Pulumi gave the values, so that it may have started the program
    /// already.</param>
    /// <param name="diagnostics">Takes the problem, at the largest setting.</param>
    public static void Check(Dictionary<string, Entry> values, bool isResolved, DiagnosticBag diagnostics)
    {
        long total = 0;
        foreach (var (key, entry) in values)
        {
            total += key.Length + 6 + Bytes(entry.Value);
        }

        if (total < Limits.SettingsBytes * 0.8)
        {
            return;
        }

        var largest = values.Values.MaxBy(entry => Bytes(entry.Value))!;
        diagnostics.Add(
            new Diagnostic(
                Codes.SettingsSize,
                total > Limits.SettingsBytes && !isResolved ? Severity.Error : Severity.Warning,
                $"the settings take about {total >> 10} KiB, and on Linux Pulumi cannot start the program with more "
                    + $"than {Limits.SettingsBytes >> 10} KiB: move rules to 'ruleFiles', which renames none, or "
                    + "split the stack",
                largest.Location
            )
        );
    }

    // A map or list is JSON inside a JSON string, so each of its quotes has a backslash.
    private static long Bytes(Setting value)
    {
        if (value.Scalar is { } text)
        {
            return Encoding.UTF8.GetByteCount(text) + (value.IsBare && Numbers.IsPlain(text) ? 0 : 4);
        }

        long bytes = value.Ciphertext is null ? 1 : 24;
        foreach (var item in value.Items ?? [])
        {
            bytes += Bytes(item) + 1;
        }

        foreach (var entry in value.Entries ?? [])
        {
            bytes += Encoding.UTF8.GetByteCount(entry.Key) + 6 + Bytes(entry.Value);
        }

        return bytes;
    }
}
