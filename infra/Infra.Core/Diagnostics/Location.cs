namespace Infra.Core.Diagnostics;

/// <summary>A place in an input. Lines count from 1, as an editor shows them; in a workbook they are rows.</summary>
public sealed record Location(string File, int? Line = null, string? Sheet = null)
{
    public override string ToString() => File + (Sheet is null ? "" : $"[{Sheet}]") + (Line is null ? "" : $":{Line}");

    internal static IComparer<Location?> Order { get; } =
        Comparer<Location?>.Create(
            (left, right) =>
            {
                int order = string.CompareOrdinal(left?.File, right?.File);
                order = order != 0 ? order : string.CompareOrdinal(left?.Sheet, right?.Sheet);
                return order != 0 ? order : (left?.Line ?? 0) - (right?.Line ?? 0);
            }
        );
}
