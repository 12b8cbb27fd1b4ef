using System.Text;
using Infra.FlowLogs.Reading;
using Infra.Stacks.Live;

namespace Infra.FlowLogs.Usage;

/// <summary>An interface that is there today.</summary>
/// <param name="Index">Its place in <see cref="Network.Members"/>.</param>
/// <param name="Live">What EC2 says of it.</param>
/// <param name="Groups">The numbers of its groups.</param>
internal sealed record Member(int Index, LiveInterface Live, int[] Groups)
{
    private readonly AddressSet own = new(Live.Addresses);

    public long AttachedAt { get; } = Live.AttachedAt?.ToUnixTimeSeconds() ?? 0;

    public bool Has(UInt128 address) => own.Contains(address);
}

/// <summary>Today's interfaces, by ID and by address. All threads read it.</summary>
internal sealed class Network
{
    private readonly Dictionary<string, int> groupNumbers = [];
    private readonly Dictionary<byte[], Member>.AlternateLookup<ReadOnlySpan<byte>> byId;
    private readonly Dictionary<UInt128, Member[]> byAddress;
    private readonly HashSet<UInt128> neighbourhoods = new(IpPoint.Comparer);
    private readonly int occupiedGroups;
    private readonly bool[] hasBalancer;

    public Network(IEnumerable<LiveInterface> interfaces)
    {
        Members =
        [
            .. interfaces.Select((found, index) => new Member(index, found, [.. found.GroupIds.Select(NumberOf)])),
        ];
        byId = Members
            .ToDictionary(member => Encoding.UTF8.GetBytes(member.Live.Id), IdComparer.Instance)
            .GetAlternateLookup<ReadOnlySpan<byte>>();
        var addresses = Members.SelectMany(member =>
            member.Live.Addresses.SelectMany(Keys).Select(key => KeyValuePair.Create(key, member))
        );
        byAddress = addresses
            .GroupBy(pair => pair.Key, pair => pair.Value)
            .ToDictionary(same => same.Key, same => same.Distinct().ToArray(), IpPoint.Comparer);
        neighbourhoods.UnionWith(byAddress.Keys.Select(Neighbourhood));
        occupiedGroups = GroupCount;
        hasBalancer = new bool[occupiedGroups];
        foreach (int group in Members.Where(member => member.Live.IsNetworkBalancer).SelectMany(found => found.Groups))
        {
            hasBalancer[group] = true;
        }
    }

    public List<Member> Members { get; }

    public int GroupCount => groupNumbers.Count;

    /// <summary>A small number for a group's ID. All are asked for before the logs are read.</summary>
    public int NumberOf(string groupId) =>
        groupNumbers.TryAdd(groupId, groupNumbers.Count) ? groupNumbers.Count - 1 : groupNumbers[groupId];

    public Member? Find(ReadOnlySpan<byte> id) => byId.TryGetValue(id, out var member) ? member : null;

    /// <summary>The interfaces that have an address. VPCs may use the same ranges.</summary>
    public Member[] At(UInt128 address) =>
        byAddress.GetValueOrDefault(address)
        ?? (IpPoint.IsV4(address) ? null : byAddress.GetValueOrDefault(address >> 48 << 48))
        ?? [];

    /// <summary>Whether an interface that is gone, or that is in another account, may have had the address.</summary>
    public bool MayBeInVpc(UInt128 address) =>
        IpPoint.IsPrivate(address) || neighbourhoods.Contains(Neighbourhood(address));

    /// <summary>
    /// Whether a group's traffic may bear any address: it is a network load balancer's, or out of sight.
    /// </summary>
    public bool HidesAddresses(int group) => group >= 0 && (!IsOccupied(group) || hasBalancer[group]);

    /// <summary>Whether the peer was a member of a group, as seen from that interface at that time.</summary>
    public Answer IsMember(in Sighting sighting, int group)
    {
        var (address, holders, from, time) = (sighting.Peer, sighting.Holders, sighting.Member, sighting.Time);
        bool isSettled = false,
            isElsewhere = false;
        foreach (var holder in holders)
        {
            bool isNear = holders.Length == 1 || holder.Live.VpcId == from?.Live.VpcId;
            bool isIn = Array.IndexOf(holder.Groups, group) >= 0;
            if (isIn && isNear)
            {
                return holder.AttachedAt <= time || time == 0 ? Answer.Yes : Answer.Maybe;
            }

            // An interface that came after the record may have inherited the address.
            isSettled |=
                !isIn && holder.AttachedAt <= time && (from is null ? isNear : holder.Live.VpcId == from.Live.VpcId);
            isElsewhere |= isIn;
        }

        return !isSettled && (isElsewhere || MayBeInVpc(address) || (!IpPoint.IsV4(address) && !IsOccupied(group)))
            ? Answer.Maybe
            : Answer.No;
    }

    // The interfaces' groups were the first to get their numbers.
    private bool IsOccupied(int group) => group < occupiedGroups;

    // No VPC range is wider than /16 or /44.
    private static UInt128 Neighbourhood(UInt128 address) =>
        IpPoint.IsV4(address) ? address >> 16 << 16 : address >> 84 << 84;

    // A delegated range is a /28 or a /80.
    private static IEnumerable<UInt128> Keys(Cidr range) =>
        range.IsV6
            ? [IpPoint.First(range)]
            : Enumerable
                .Range(0, 1 << Math.Min(8, 32 - range.Length))
                .Select(offset => IpPoint.First(range) + (uint)offset);
}
