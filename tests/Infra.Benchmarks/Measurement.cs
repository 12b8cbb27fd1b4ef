using System.Diagnostics;

namespace Infra.Benchmarks;

/// <summary>The wall time and peak memory of a whole process, over several runs after one to warm the caches.</summary>
internal sealed record Measurement(double Seconds, double Least, double Most, long PeakBytes)
{
    public static Measurement Of(int runs, Shell shell, string program, string words, int exitCode = 0)
    {
        var samples = Enumerable.Range(0, runs + 1).Select(_ => Once(shell, program, words, exitCode)).ToList()[1..];
        samples.Sort();
        return new(
            samples[runs / 2].Seconds,
            samples[0].Seconds,
            samples[^1].Seconds,
            samples.Max(sample => sample.Peak)
        );
    }

    public override string ToString() => $"{Seconds:F3} s ({Least:F3} to {Most:F3})";

    private static (double Seconds, long Peak) Once(Shell shell, string program, string words, int exitCode)
    {
        var clock = Stopwatch.StartNew();
        using var process = shell.Start(program, words.Split(' '));
        var output = process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
        var errors = process.StandardError.ReadToEndAsync();
        long peak = 0;
        while (!process.WaitForExit(20))
        {
            peak = Math.Max(peak, PeakOf(process));
        }

        double seconds = clock.Elapsed.TotalSeconds;
        output.Wait();
        new Outcome(process.ExitCode, "", errors.Result).Expect(exitCode);
        return (seconds, peak);
    }

    // The system keeps the high-water mark only while the process lives.
    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
