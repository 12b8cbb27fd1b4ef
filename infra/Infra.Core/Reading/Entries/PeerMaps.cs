using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Entries;

/// <summary>
/// Reads peers in EC2's own form, where each has a description: <c>IpRanges: [{CidrIp: …, Description: …}]</c>.
/// </summary>
internal static class PeerMaps
{
    public static bool IsListOfMaps(Setting value) => value.Items?.Exists(item => item.Entries is not null) == true;

    /// <summary>A rule with such peers as one plain rule for each peer. Any other rule stays as it is.</summary>
    public static List<List<Entry>> Split(List<Entry> rule, Func<string, Field> fieldOf)
    {
        if (!rule.Exists(entry => IsListOfMaps(entry.Value) && fieldOf(entry.Key).IsPeer()))
        {
            return [rule];
        }

        var common = rule.FindAll(entry => !fieldOf(entry.Key).IsPeer());
        return
        [
            .. from list in rule.Except(common)
            from peer in list.Value.List()
            let own = peer.Entries is null ? [list with { Value = peer }] : KeysOf(peer, list, fieldOf)
            let replaced = own.ConvertAll(key => fieldOf(key.Key))
            select own.Concat(common.Where(key => !replaced.Contains(fieldOf(key.Key)))).ToList(),
        ];
    }

    private static List<Entry> KeysOf(Setting peer, Entry list, Func<string, Field> fieldOf)
    {
        var keys = peer.Map().FindAll(key => fieldOf(key.Key) != Field.Ignored);
        var labels = keys.FindAll(key => fieldOf(key.Key) == Field.Description);
        var account = keys.Find(key => Spelling.Same(key.Key, "UserId"));
        if (
            keys.Except([.. labels, account]).ToList() is not [{ } only]
            || !(fieldOf(only.Key).IsPeer() || fieldOf(only.Key) == Field.GroupId)
        )
        {
            throw new InputException(
                Codes.Setting,
                $"each item of {Wording.Quote(list.Key)} must be one peer, with at most a description: write the "
                    + "peer alone, as in 10.0.0.0/8",
                peer.Location
            );
        }

        string text = account is null ? only.Value.Text() : $"{account.Value.Text()}/{only.Value.Text()}";
        return [list with { Value = only.Value with { Scalar = text } }, .. labels];
    }
}
