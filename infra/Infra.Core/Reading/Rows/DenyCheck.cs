using Infra.Core.Spec;

namespace Infra.Core.Rows;

/// <summary>Refuses a row that is not meant to allow anything.</summary>
internal static class DenyCheck
{
    public static bool Allows(Row row)
    {
        foreach (var (field, label, text) in row.Cells)
        {
            // Columns that we ignore count too: 'Verdict: deny' must not open a port.
            if (
                (field is Field.Unknown or Field.Type or Field.Direction && Words.IsDeny(text))
                || (field == Field.Action && !Words.IsAllow(text))
            )
            {
                throw new InputException(
                    Codes.Deny,
                    $"{Wording.Quote(label)} says {Wording.Quote(text)}, but security "
                        + "groups can only allow, and cannot deny: remove the row, since what no rule allows is denied"
                );
            }

            if (
                (field == Field.Enabled && Words.FindFlag(text) != true)
                || (field == Field.Unknown && text.Length <= 8 && Spelling.Fold(text) is "disabled" or "inactive")
                || (
                    field == Field.Unknown
                    && Words.FindFlag(text) == true
                    && Spelling.Fold(label) is "disabled" or "deny"
                )
            )
            {
                throw new InputException(
                    Codes.Deny,
                    $"{Wording.Quote(label)} says {Wording.Quote(text)}, but every "
                        + "row is deployed: remove the row, or start it with '# ' to keep it as a comment"
                );
            }
        }

        return true;
    }
}
