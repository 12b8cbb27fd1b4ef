using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Screening;

/// <summary>
/// A screen looks at the cells that are not read, and refuses a row if one of them may change its meaning. It never
/// changes a row, so it is safe for strict entries too.
/// <code>
/// WithdrawalScreen   status = rejected                  the row is not meant to be deployed
/// PlaceScreen        env = dev, and then env = prod     two environments would share one group
/// GuessScreen        Proto. = udp, and no protocol      the guess "tcp" would be wrong
/// LossScreen         backup range = 10.1.0.0/16         a second peer would be dropped
/// </code>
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
