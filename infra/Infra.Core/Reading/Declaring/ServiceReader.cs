using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>Reads the protocol and port fields of a row together.</summary>
internal sealed class ServiceReader(Variables variables)
{
    public List<Service> Read(Row row)
    {
        var protocols = new List<string?>();
        var lists = new List<string>();
        foreach (var (field, label, text) in row.Cells)
        {
            if (field == Field.Protocol)
            {
                protocols.AddRange(Values(text).SelectMany(ProtocolCell.Split));
            }
            else if (field is Field.Ports or Field.Service)
            {
                lists.AddRange(Values(text));
            }
            else if (field == Field.SourcePort && !Words.IsAnySourcePort(text))
            {
                throw new InputException(
                    Codes.Ports,
                    "a security group cannot filter by source port, so the rule would allow more than "
                        + $"{Wording.Quote(label)} says: empty that cell"
                );
            }
        }

        var pairs = Pairs(row[Field.FromPort], row[Field.ToPort]);
        if (pairs.Count > 0 && lists.Count > 0)
        {
            throw new InputException(Codes.Ports, "the rule gives its ports twice: keep the port, or from and to");
        }

        var services = new List<Service>();
        foreach (string? name in protocols.Count > 0 ? protocols : [null])
        {
            var protocol = name is null ? null : ProtocolCell.Find(name);
            foreach (var (from, to) in pairs)
            {
                services.Add(PortCell.Pair(protocol, from, to));
            }

            foreach (string list in lists)
            {
                services.AddRange(PortCell.List(protocol, list));
            }

            if (pairs.Count + lists.Count == 0)
            {
                services.Add(PortCell.None(protocol));
            }

            if (services.Count > Limits.ValuesInCell)
            {
                throw Limits.Exceeded("ports in one rule", Limits.ValuesInCell, "use a range");
            }
        }

        return (row[Field.IcmpType] ?? row[Field.IcmpCode]) is null
            ? services
            : services.ConvertAll(service => WithIcmpFields(service, row));
    }

    private Service WithIcmpFields(Service service, Row row)
    {
        string type = One(row[Field.IcmpType]) ?? "-1",
            code = One(row[Field.IcmpCode]) ?? "-1";
        bool isAny = type == "-1" || Words.IsAll(type);
        if (!service.Protocol.IsIcmp)
        {
            return isAny || type == "0" || service.Protocol != Protocol.All
                ? service
                : throw new InputException(
                    Codes.PortsNotApplied,
                    "the rule has an ICMP type, and would allow all traffic: write icmp as the protocol"
                );
        }

        bool portsSayNothing = service is { FromPort: -1 } or { FromPort: 0, ToPort: 0 };
        if (isAny && (code == "-1" || Words.IsAll(code)))
        {
            return service;
        }

        // A name is only a label where the ports give the type.
        if (Numbers.Whole(type) is null && !portsSayNothing)
        {
            return service;
        }

        var named = PortCell.Pair(
            service.Protocol,
            $"{PortCell.List(service.Protocol, type)[0].FromPort}",
            Words.IsAll(code) ? "-1" : code
        );
        if (portsSayNothing || service == Service.Of(service.Protocol, named.FromPort!.Value, -1))
        {
            return named;
        }

        return named == service || named == Service.Of(service.Protocol, service.FromPort!.Value, -1)
            ? service
            : throw new InputException(Codes.Ports, $"the ports say {service}, and the ICMP columns {named}: keep one");
    }

    private List<Pair> Pairs(string? from, string? to)
    {
        if (from is null && to is null)
        {
            return [];
        }

        // The same list in both cells is a list of single ports.
        return from == to ? Values(from!).ConvertAll(port => new Pair(port, port)) : [new Pair(One(from), One(to))];
    }

    private string? One(string? text) =>
        text is null ? null
        : Values(text) is [var only] ? only
        : throw new InputException(
            Codes.Variable,
            $"{Wording.Quote(text)} has several values: use it for both from and to, or as the port"
        );

    // An empty list must not leave the row with no ports, which for ICMP means all of them.
    private List<string> Values(string text) =>
        variables.Expand(text) is { Count: > 0 } values
            ? values
            : throw new InputException(Codes.Variable, $"{Wording.Quote(text)} is an empty list: give it a value");

    private sealed record Pair(string? From, string? To);
}
