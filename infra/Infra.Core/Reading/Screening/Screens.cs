using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Screening;

/// <summary>
/// Asks of each row of one file whether it is withdrawn, whether it is for another place, and whether something that is
/// not read could change it.
/// </summary>
internal sealed class Screens(FileReading file)
{
    private readonly WithdrawalScreen withdrawal = new(file);
    private readonly PlaceScreen place = new(file);
    private readonly GuessScreen guess = new(file);
    private readonly LossScreen loss = new(file);

    /// <summary>Gives false for a row that must not be read.</summary>
    public bool Accepts(Row row) =>
        withdrawal.Accepts(row)
        && place.Accepts(row)
        && (file.HasFixedColumns || guess.Accepts(row))
        && loss.Accepts(row);

    /// <summary>Reports what shows only in a whole column, once the keys of all groups are known.</summary>
    public void Finish(Predicate<string> isGroup)
    {
        withdrawal.Finish();
        place.Finish();
        guess.Finish();
        loss.Finish(isGroup);
    }
}
