using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Infra.FlowLogs.Reading;

/// <summary>
/// Cuts a line at a separator. Fields are a few bytes long, so one search for each costs more than the field. This
/// finds the separators of 16 bytes at a time.
/// </summary>
internal ref struct FieldSplitter(ReadOnlySpan<byte> text, byte separator)
{
    private const int Block = 16;

    private readonly ReadOnlySpan<byte> text = text;
    private int start,
        block = -Block;

    // One bit for each separator of the block that is still to come.
    private uint marks;

    public readonly bool IsAtEnd => start > text.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Next()
    {
        while (marks == 0 && block + Block < text.Length)
        {
            block += Block;
            marks = MarksAt(text, block, separator);
        }

        int end = marks == 0 ? text.Length : block + BitOperations.TrailingZeroCount(marks);
        var field = text[start..end];
        (start, marks) = (end + 1, marks & (marks - 1));
        return field;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint MarksAt(ReadOnlySpan<byte> text, int block, byte separator)
    {
        if (text.Length < Block)
        {
            uint found = 0;
            for (int i = 0; i < text.Length; i++)
            {
                found |= text[i] == separator ? 1u << i : 0;
            }

            return found;
        }

        // The last block overlaps the one before it.
        int from = Math.Min(block, text.Length - Block);
        var equal = Vector128.Equals(Vector128.Create(text[from..]), Vector128.Create(separator));
        return equal.ExtractMostSignificantBits() >> (block - from);
    }
}
