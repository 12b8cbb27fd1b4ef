namespace Infra.TestSupport;

/// <summary>The switch for whatever takes minutes, which keeps a plain test run short.</summary>
public static class LongRun
{
    public const string HowTo = "Set SGCTL_TEST_EMULATOR=1 to run it.";

    public static bool IsOn { get; } = Environment.GetEnvironmentVariable("SGCTL_TEST_EMULATOR") == "1";

    /// <summary>Why a long test is skipped. Null where it runs.</summary>
    public static string? Skip => IsOn ? null : HowTo;
}
