namespace Infra.FlowLogs.Reading;

/// <summary>Fibonacci hashing, for the look-ups that each record of a log needs.</summary>
internal static class QuickHash
{
    public static int Of(ulong value) => (int)((value * 0x9E3779B97F4A7C15) >> 32);
}
