using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Entries;

/// <summary>Reads a setting as a cell would be read.</summary>
internal static class SettingValues
{
    public static bool Flag(this Setting value) => Words.FindFlag(value.Text()) ?? throw value.Wrong("true or false");

    public static int Number(this Setting value, int least, int most) =>
        Numbers.Whole(value.Text()) is int number && number >= least && number <= most
            ? number
            : throw value.Wrong($"a whole number from {least} to {most}, with no leading zero");
}
