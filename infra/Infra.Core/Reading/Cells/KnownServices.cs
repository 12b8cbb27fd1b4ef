namespace Infra.Core.Reading.Cells;

/// <summary>The service names that a port cell may hold.</summary>
internal static class KnownServices
{
    /// <summary>A null protocol means that the service is common on both tcp and udp, so the row must say.</summary>
    public static readonly (string Name, Protocol? Protocol, int Port)[] Table =
    [
        ("ssh", Protocol.Tcp, 22),
        ("smtp", Protocol.Tcp, 25),
        ("dns", null, 53),
        ("http", Protocol.Tcp, 80),
        ("kerberos", null, 88),
        ("ntp", Protocol.Udp, 123),
        ("ldap", Protocol.Tcp, 389),
        ("https", Protocol.Tcp, 443),
        ("smb", Protocol.Tcp, 445),
        ("smtps", Protocol.Tcp, 465),
        ("ldaps", Protocol.Tcp, 636),
        ("imaps", Protocol.Tcp, 993),
        ("mssql", Protocol.Tcp, 1433),
        ("oracle", Protocol.Tcp, 1521),
        ("nfs", Protocol.Tcp, 2049),
        ("mysql", Protocol.Tcp, 3306),
        ("rdp", Protocol.Tcp, 3389),
        ("postgresql", Protocol.Tcp, 5432),
        ("postgres", Protocol.Tcp, 5432),
        ("redshift", Protocol.Tcp, 5439),
        ("redis", Protocol.Tcp, 6379),
        ("memcached", Protocol.Tcp, 11211),
        ("mongodb", Protocol.Tcp, 27017),
    ];

    public static (string Name, Protocol? Protocol, int Port)? Find(string name) =>
        Array.FindIndex(Table, entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            is >= 0
                and var index
            ? Table[index]
            : null;

    public static bool Has(int port) => Array.Exists(Table, entry => entry.Port == port);

    /// <summary>The name of a service's one port, if it has one.</summary>
    public static string? NameOf(Service service) =>
        service.Protocol.HasPorts && service.FromPort == service.ToPort
            ? Array
                .Find(Table, entry =>
                    entry.Port == service.FromPort && (entry.Protocol ?? service.Protocol) == service.Protocol
                )
                .Name
            : null;
}
