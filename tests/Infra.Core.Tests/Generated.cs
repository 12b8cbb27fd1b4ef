using CsCheck;

namespace Infra.Core.Tests;

/// <summary>Generators for property tests, and a runner whose every case follows from a fixed seed.</summary>
internal static class Generated
{
    // The keys are chosen to look like the other parts of a resource name.
    public static readonly Gen<string> Keys = Gen.OneOf(
            "a",
            "b",
            "ingress",
            "egress",
            "tcp",
            "all",
            "any",
            "80",
            "ipv6",
            ""
        )
        .Array[1, 4]
        .Select(parts => string.Join('-', parts))
        .Where(Key.IsValid);

    public static readonly Gen<Service> Services = Gen.OneOf(
        Gen.Select(
            Gen.OneOf(Protocol.Tcp, Protocol.Udp),
            Gen.Int[1, 90],
            Gen.Int[0, 2],
            (protocol, from, more) => Service.Of(protocol, from, from + more)
        ),
        Gen.Select(
            Gen.OneOf(Protocol.Icmp, Protocol.IcmpV6),
            Gen.Int[-1, 9],
            Gen.Int[-1, 2],
            (protocol, type, code) => Service.Of(protocol, type, type == -1 ? -1 : code)
        ),
        Gen.OneOf(-1, 0, 6, 47, 50).Select(number => Service.Of(Protocol.FromNumber(number)))
    );

    public static readonly Gen<Peer> OutsidePeers = Gen.OneOf(
        Gen.Select(
            Gen.Int[0, 255],
            Gen.Int[0, 32],
            (n, length) => Peer.Of(Cidr.ParseLoosely($"10.{n}.0.{n}/{length}"))
        ),
        Gen.Select(
            Gen.Int[0, 255],
            Gen.Int[0, 128],
            (n, length) => Peer.Of(Cidr.ParseLoosely($"2001:db8:{n:x}::{n:x}/{length}"))
        ),
        Gen.OneOf("pl-0123abcd", "sg-0123abcd", "111122223333/sg-0123abce").Select(Peer.Parse)
    );

    public static readonly Gen<Peer> AnyPeers = Gen.OneOf(
        OutsidePeers,
        Keys.Select(Peer.Group),
        Keys.Select(Peer.FromVariable)
    );

    public static Gen<Rule> Rules(Gen<Peer> peers) =>
        Gen.Select(
            Keys,
            Gen.Enum<Direction>(),
            Services,
            peers,
            (key, direction, service, peer) => new Rule(key, direction, service, peer)
        );

    // CsCheck's own seed fixes only the first case of a run, so each case gets a run of its own.
    // A plain test run tries the first fifth of the cases.
    public static void Check<T>(this Gen<T> generator, int cases, Action<T> property)
    {
        for (uint i = 0; i < (LongRun.IsOn ? cases : Math.Max(cases / 5, 1)); i++)
        {
            generator.Sample(property, seed: new PCG(1, 0x9E3779B97F4A7C15 * (i + 1)).ToString(), iter: 1, threads: 1);
        }
    }
}
