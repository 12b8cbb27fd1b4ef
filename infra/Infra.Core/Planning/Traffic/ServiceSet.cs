namespace Infra.Core.Planning.Traffic;

/// <summary>
/// A set of protocol and port combinations. Each is a point on one line: the protocol times 65,536, plus the port,
/// or plus the ICMP type times 256 and the code.
/// </summary>
internal sealed class ServiceSet
{
    private const int Block = 1 << 16;

    // Sorted edges: a point is in the set from an even-numbered edge up to, but not including, the next.
    private readonly int[] edges;

    private ServiceSet(int[] edges) => this.edges = edges;

    public static ServiceSet Empty { get; } = new([]);

    public bool IsEmpty => edges.Length == 0;

    public IEnumerable<(int Start, int End)> Spans =>
        Enumerable.Range(0, edges.Length / 2).Select(i => (edges[2 * i], edges[(2 * i) + 1]));

    public static ServiceSet Of(Service service) => new([SpanOf(service).Start, SpanOf(service).End]);

    public static ServiceSet Of(IEnumerable<Service> services) => OfSorted(services.Select(SpanOf).Order());

    /// <summary>The points of a service, with the end not included.</summary>
    public static (int Start, int End) SpanOf(Service service)
    {
        int start = service.Protocol.Number * Block;
        return (service.FromPort, service.ToPort) switch
        {
            _ when service.Protocol == Protocol.All => (0, 256 * Block),
            (int from, int to) when service.Protocol.HasPorts => (start + from, start + to + 1),
            ( >= 0 and int type, -1) => (start + (type * 256), start + (type * 256) + 256),
            ( >= 0 and int type, int code) => (start + (type * 256) + code, start + (type * 256) + code + 1),
            _ => (start, start + Block),
        };
    }

    /// <summary>The union of spans that are sorted by their starts.</summary>
    public static ServiceSet OfSorted(IEnumerable<(int Start, int End)> spans)
    {
        var edges = new List<int>();
        foreach (var (start, end) in spans)
        {
            Append(edges, start, end);
        }

        return edges.Count == 0 ? Empty : new ServiceSet([.. edges]);
    }

    public ServiceSet Union(ServiceSet other)
    {
        if (IsEmpty || other.IsEmpty || edges.AsSpan().SequenceEqual(other.edges))
        {
            return IsEmpty ? other : this;
        }

        var union = new List<int>(edges.Length + other.edges.Length);
        for (int i = 0, j = 0; i < edges.Length || j < other.edges.Length;)
        {
            bool isOwnFirst = j == other.edges.Length || (i < edges.Length && edges[i] <= other.edges[j]);
            if (isOwnFirst)
            {
                Append(union, edges[i], edges[i + 1]);
                i += 2;
            }
            else
            {
                Append(union, other.edges[j], other.edges[j + 1]);
                j += 2;
            }
        }

        return new ServiceSet([.. union]);
    }

    public ServiceSet Intersect(ServiceSet other) => IsEmpty || other.IsEmpty ? Empty : Clip(other, inside: true);

    public ServiceSet Except(ServiceSet other) => IsEmpty || other.IsEmpty ? this : Clip(other, inside: false);

    public bool Overlaps(ServiceSet other)
    {
        for (int i = 0; i < edges.Length; i += 2)
        {
            int next = other.EdgesUpTo(edges[i]);
            if (next % 2 == 1 || (next < other.edges.Length && other.edges[next] < edges[i + 1]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The fewest services that add up to the set.</summary>
    public IEnumerable<Service> Services()
    {
        if (edges is [0, 256 * Block])
        {
            yield return Service.All;
            yield break;
        }

        foreach (var (start, end) in Spans)
        {
            for (int point = start; point < end;)
            {
                var service = WidestAt(point, end);
                yield return service;
                point = SpanOf(service).End;
            }
        }
    }

    /// <summary>The widest single service that starts at the point, and stays before the end.</summary>
    private static Service WidestAt(int point, int end)
    {
        var protocol = Protocol.FromNumber(point / Block);
        int offset = point % Block;
        int room = Math.Min(end - point, Block - offset);
        if (protocol.HasPorts)
        {
            return Service.Of(protocol, offset, offset + room - 1);
        }

        if (room == Block || !protocol.IsIcmp)
        {
            return Service.Of(protocol);
        }

        var (type, code) = Math.DivRem(offset, 256);
        bool hasEveryCode = code == 0 && room >= 256;
        return Service.Of(protocol, type, hasEveryCode ? -1 : code);
    }

    /// <summary>The set in words. What is left of all traffic, or of all ICMP, is told by what it lacks.</summary>
    public override string ToString()
    {
        var services = Services().ToList();
        var protocols = services.Select(service => service.Protocol).Distinct().ToList();
        var whole = protocols.Count > 128 ? Of(Service.All) : Of(protocols.Select(Service.Of));
        var lacking = services.Count > 8 ? whole.Except(this).Services().ToList() : services;
        return lacking.Count > 0 && lacking.Count < services.Count - 1
            ? $"{string.Join(", ", whole.Services())} except {string.Join(", ", lacking)}"
            : string.Join(", ", services);
    }

    // The cost follows this set and the result. The other set, which may be large, is only searched.
    private ServiceSet Clip(ServiceSet other, bool inside)
    {
        var result = new List<int>();
        for (int i = 0; i < edges.Length; i += 2)
        {
            for (int point = edges[i], next = other.EdgesUpTo(point); point < edges[i + 1]; next++)
            {
                int end = next < other.edges.Length ? Math.Min(other.edges[next], edges[i + 1]) : edges[i + 1];
                if (next % 2 == 1 == inside)
                {
                    Append(result, point, end);
                }

                point = end;
            }
        }

        return result.Count == 0 ? Empty : new ServiceSet([.. result]);
    }

    private int EdgesUpTo(int point) =>
        Array.BinarySearch(edges, point) is var index && index >= 0 ? index + 1 : ~index;

    private static void Append(List<int> edges, int start, int end)
    {
        if (edges.Count > 0 && start <= edges[^1])
        {
            edges[^1] = Math.Max(edges[^1], end);
        }
        else if (start < end)
        {
            edges.Add(start);
            edges.Add(end);
        }
    }
}
