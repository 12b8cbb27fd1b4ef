namespace Infra.Core.Tables;

/// <summary>A line of a CSV file or a row of a sheet.</summary>
/// <param name="Number">Where it starts, as an editor shows it.</param>
/// <param name="Cells">The cells as they stand.</param>
/// <param name="Damage">Why the cells cannot be trusted, with the fix. A comment may be damaged.</param>
internal sealed record TableLine(int Number, string[] Cells, string? Damage = null)
{
    public bool IsComment => Cells.Length > 0 && Cells[0].AsSpan().TrimStart() is ['#', ..] or ['/', '/', ..];

    public bool IsBlank => Array.TrueForAll(Cells, cell => CellText.Trim(cell).Length == 0);
}
