using Infra.Core.Spec;

namespace Infra.Core.Reading.Entries;

/// <summary>
/// What an entry says of a column or variable that gives no rule: <c>name of group</c>, <c>description of group</c>,
/// <c>vpc of group</c> or <c>account of peer</c>. A key in place of <c>group</c> picks one of the file's groups.
/// </summary>
internal sealed record Detail(Field Field, string? Group)
{
    public static Detail? Parse(string text)
    {
        if (text.Split(' ') is not [var what, "of", var whose])
        {
            return null;
        }

        string? group = whose == "group" ? null : whose.ToLowerInvariant();
        return what switch
        {
            "name" => new(Field.NameOfGroup, group),
            "description" => new(Field.DescriptionOfGroup, group),
            "vpc" => new(Field.VpcOfGroup, group),
            "account" when whose == "peer" => new(Field.AccountOfPeer, null),
            _ => null,
        };
    }
}
