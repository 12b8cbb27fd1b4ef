namespace Infra.Core.Diagnostics;

/// <summary>For the <c>Try…</c> methods. Each of them says when it gives null, and why nothing is reported.</summary>
internal static class Failure
{
    /// <summary>The result of a step, or the default value if it throws an <see cref="InputException"/>.</summary>
    public static T? AsDefault<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InputException)
        {
            return default;
        }
    }
}
