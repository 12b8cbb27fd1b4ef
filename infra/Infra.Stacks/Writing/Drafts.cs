using System.Runtime.InteropServices;

namespace Infra.Stacks.Writing;

/// <summary>
/// Replaces one file in one step, through a draft beside it. Null content is a file that is not there.
/// </summary>
internal static class Drafts
{
    public static string Of(string target) => $"{target}.sgctl-draft";

    public static bool Holds(string target, byte[]? content) =>
        File.Exists(target)
            ? content is not null && File.ReadAllBytes(target).AsSpan().SequenceEqual(content)
            : content is null;

    public static void Write(string target, byte[]? content)
    {
        if (content is null)
        {
            return;
        }

        File.Delete(Of(target));
        using (var stream = new FileStream(Of(target), FileMode.CreateNew))
        {
            stream.Write(content);
            Flush(stream);
        }

        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(Of(target), File.GetUnixFileMode(target));
        }
    }

    public static void Publish(string target, byte[]? content)
    {
        if (content is null)
        {
            File.Delete(target);
        }
        else
        {
            File.Move(Of(target), target, overwrite: true);
        }
    }

    public static void Replace(string target, byte[]? content)
    {
        Write(target, content);
        Publish(target, content);
    }

    /// <summary>Puts a file's content on the disk. On Unix, .NET's own flush does not report a failure.</summary>
    public static void Flush(FileStream file)
    {
        const int Invalid = 22,
            NotSupported = 95;
        file.Flush(flushToDisk: !OperatingSystem.IsLinux());
        if (
            OperatingSystem.IsLinux()
            && Sync((int)file.SafeFileHandle.DangerousGetHandle()) != 0
            && Marshal.GetLastPInvokeError() is not (Invalid or NotSupported) and var error
        )
        {
            throw new IOException(Marshal.GetPInvokeErrorMessage(error));
        }
    }

    [DllImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static extern int Sync(int descriptor);
}
