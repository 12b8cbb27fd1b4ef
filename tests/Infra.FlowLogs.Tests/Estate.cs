using System.Text.Json;
using Infra.FlowLogs.Reading;
using Infra.Stacks.Live;

namespace Infra.FlowLogs.Tests;

/// <summary>Groups a, b and c in saved output. Interface N has the address 10.0.0.N.</summary>
internal static class Estate
{
    public const string Header =
        "interface-id srcaddr dstaddr srcport dstport protocol tcp-flags end action log-status";

    /// <summary>
    /// The keys of each interface's groups. The group x is not the stack's, and lets in tcp/7 from anywhere.
    /// </summary>
    public static readonly string[] Members = ["a", "b", "bc", "cx"];

    public static Plan PlanOf(params string[] rows) =>
        Stack(
                "groups: {a: {}, b: {}, c: {}}\nrulesPerGroup: 1000",
                Head + string.Join('\n', rows.Append("a,in,udp,1,192.0.2.1/32"))
            )
            .Valid();

    public static SavedOutput Ec2()
    {
        static string Id(char key) => $"sg-{(int)key:x8}";
        var seven = new[]
        {
            new
            {
                IpProtocol = "tcp",
                FromPort = 7,
                ToPort = 7,
                IpRanges = new[] { new { CidrIp = "0.0.0.0/0" } },
            },
        };
        return new SavedOutput().Add(
            JsonSerializer.SerializeToElement(
                new
                {
                    SecurityGroups = "abcx".Select(key => new
                    {
                        GroupId = Id(key),
                        GroupName = $"{key}-dev",
                        VpcId = "vpc-0000000a",
                        IpPermissions = key == 'x' ? seven : [],
                    }),
                    NetworkInterfaces = Members.Select(
                        (keys, i) =>
                            new
                            {
                                NetworkInterfaceId = $"eni-{i + 1}",
                                VpcId = "vpc-0000000a",
                                PrivateIpAddress = $"10.0.0.{i + 1}",
                                Attachment = new { AttachTime = "1969-01-01T00:00:00Z" },
                                Groups = keys.Select(key => new { GroupId = Id(key) }),
                            }
                    ),
                }
            )
        );
    }

    /// <summary>Runs an analysis on records, each in a file of its own if they are few.</summary>
    public static T With<T>(IEnumerable<string> records, Func<LogFiles, T> analyse, int minDays = 0)
    {
        using var folder = new TempFolder();
        foreach (
            var (index, part) in records.Index().GroupBy(record => record.Index % 2, record => record.Item).Index()
        )
        {
            folder.Write($"{index}.log", string.Join('\n', part.Prepend(Header)));
        }

        return analyse(new LogFiles(folder.Path, ["."], null) { MinDays = minDays });
    }

    /// <summary>Shows that an interface's accepted traffic is logged, in a protocol that no test asks about.</summary>
    public static string Heartbeat(int number, long time) =>
        $"eni-{number} 192.0.2.1 10.0.0.{number} 0 0 99 0 {time} ACCEPT OK";

    public static IEnumerable<string> Quiet(params int[] interfaces) =>
        interfaces.Select(number => Heartbeat(number, 100));
}
