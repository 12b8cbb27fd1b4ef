using Infra.Core.Spec;

namespace Infra.Core.Tests.Spec;

/// <summary>The loops of docs/layouts.md, each under the name of its heading.</summary>
internal static class LayoutLoops
{
    public static void One_CSV_for_all_groups(Args args)
    {
        var (web, db) = (args.Group("web"), args.Group("db"));
        foreach (string office in new[] { "198.51.100.0/24", "203.0.113.8/32" })
        {
            web.AllowFrom(Peer.Range(office), Service.Tcp(22), "ssh", new() { Name = "ssh" });
        }

        db.AllowFrom(web, Service.Tcp(3306), "mysql", new() { Name = "mysql", ThisEndOnly = true });
    }

    public static void One_CSV_for_each_group(Args args)
    {
        args.Spec.DefaultGroup = new(ManageIngress: true, ManageEgress: true);
        foreach (var (key, port) in new[] { ("edge", 443), ("app", 8080) })
        {
            args.Group(key).AllowFrom(Peer.Range("10.0.0.0/8"), Service.Tcp(port));
        }
    }

    public static void Nested_group_maps(Args args)
    {
        var groups = new Dictionary<string, (string Name, int Port, Peer From)[]>
        {
            ["edge"] = [("rdp", 3389, Peer.Range("10.100.10.81/32"))],
            ["app"] = [("api", 8080, Peer.Group("edge"))],
        };
        foreach (var (key, rules) in groups)
        {
            foreach (var (name, port, from) in rules)
            {
                args.Group(key).AllowFrom(from, Service.Tcp(port), name, new() { Name = name, ThisEndOnly = true });
            }
        }
    }

    public static void Rule_maps(Args args)
    {
        var web = args.Group("web");
        foreach (var (name, port) in new Dictionary<string, int> { ["Public site"] = 443 })
        {
            web.AllowFrom(Peer.AnyIpv4, Service.Tcp(port), name, new() { Name = name });
        }

        web.AllowTo(Peer.FromVariable("vpc_cidr"), Service.All, "all", new() { Name = "all" });
    }

    public static void Port_lists_and_rule_lists(Args args)
    {
        var web = args.Group("web");
        foreach (var (port, description) in new[] { (80, ""), (443, ""), (22, "SSH") })
        {
            web.AllowFrom(Peer.Range("10.0.0.0/8"), Service.Tcp(port), description);
        }

        web.AllowFrom(web, Service.Udp(7946), options: new() { ThisEndOnly = true });
    }

    public static void Profiles(Args args)
    {
        var profiles = new Dictionary<string, (string Name, int Port)[]> { ["WEB"] = [("HTTP", 80), ("HTTPS", 443)] };
        foreach (var (name, port) in profiles["WEB"])
        {
            args.Group("site").AllowFrom(Peer.AnyIpv4, Service.Tcp(port), name, new() { Name = name });
        }
    }

    public static void Flows(Args args)
    {
        var (lb, app) = (args.Group("lb"), args.Group("app"));
        foreach (var (from, to, port) in new (Peer, GroupRef, int)[] { (Peer.AnyIpv4, lb, 443), (lb, app, 8080) })
        {
            to.AllowFrom(from, Service.Tcp(port));
        }
    }

    /// <summary>As much of the components' arguments as the loops use. Those need Pulumi.</summary>
    internal sealed record Args(StackSpec Spec)
    {
        public GroupRef Group(string key) => Spec.Group(key);
    }
}
