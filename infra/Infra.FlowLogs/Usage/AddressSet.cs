using Infra.Core.Planning.Traffic;
using Infra.FlowLogs.Reading;

namespace Infra.FlowLogs.Usage;

/// <summary>Some ranges of addresses, of either family.</summary>
internal sealed class AddressSet
{
    private readonly UInt128[] firsts,
        lasts;
    private readonly bool[] isV6;

    public AddressSet(IEnumerable<Cidr> ranges)
    {
        var outermost = TrafficModel.Outermost(ranges, range => range).ToList();
        firsts = [.. outermost.Select(IpPoint.First)];
        lasts = [.. outermost.Select(IpPoint.Last)];
        isV6 = [.. outermost.Select(range => range.IsV6)];
    }

    public bool Contains(UInt128 address)
    {
        // The ranges are sorted with IPv4 first. ::/0 spans the points of IPv4, and does not hold them.
        bool wantsV6 = !IpPoint.IsV4(address);
        int low = 0,
            high = firsts.Length - 1;
        while (low <= high)
        {
            int middle = (low + high) / 2;
            if (isV6[middle] != wantsV6 ? wantsV6 : address > lasts[middle])
            {
                low = middle + 1;
            }
            else if (isV6[middle] != wantsV6 || address < firsts[middle])
            {
                high = middle - 1;
            }
            else
            {
                return true;
            }
        }

        return false;
    }
}
