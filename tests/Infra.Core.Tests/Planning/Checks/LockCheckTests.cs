using System.Text.Json;
using Infra.Core.Settings;

namespace Infra.Core.Tests.Planning.Checks;

/// <summary>What plain <c>pulumi up</c> of billing makes of its lock file, while orders replaces a group.</summary>
public sealed class LockCheckTests : IDisposable
{
    private const string Both = "{ api: { successor: front }, front: {} }",
        Retired = "{ api: { successor: front, retired: true }, front: {} }";

    private readonly TempFolder folder = new();

    public LockCheckTests() => TwoTeams.Write(folder);

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("{}", 1, "api", "")]
    [InlineData("{}", 1, "", "")]
    [InlineData("{}", 2, "api front", "Error")]
    [InlineData(Both, 1, "api", "Error")]
    [InlineData(Both, 1, "", "Error")]
    [InlineData(Both, 2, "api front", "")]
    [InlineData(Both, 2, "", "")]
    [InlineData(Both, 2, "api edge", "Error")]
    [InlineData("{ api: { successor: front }, front: { renamedFrom: edge } }", 2, "api edge", "")]
    [InlineData(Retired, 1, "api", "Error")]
    [InlineData(Retired, 1, "front", "")]
    [InlineData(Retired, 1, "", "Warning")]
    public void The_lock_must_fit_the_other_stacks_settings(string groups, int ids, string keys, string severity)
    {
        folder.Replace("orders/Pulumi.dev.yaml", "config:", $"config:\n  security-groups:groups: {groups}");
        Assert.Equal(severity, Plan(ids, keys));
    }

    [Fact]
    public void Without_the_other_stacks_files_it_cannot_be_told()
    {
        Directory.Delete(folder.At("orders"), recursive: true);
        Assert.Equal("Warning", Plan(1, "api"));
    }

    private string Plan(int ids, string keys)
    {
        var entry = new
        {
            query = "group orders/dev:api",
            values = Enumerable.Range(1, ids).Select(number => FakeEc2.Id("sg", number)),
            keys = keys == "" ? null : keys.Split(' '),
        };
        var lookups = new Dictionary<string, object> { ["orders/dev:api"] = entry };
        folder.Write("billing/Pulumi.dev.lock.json", JsonSerializer.Serialize(new { version = 1, lookups }));
        var found = Planner.Plan(StackLoader.Load(folder.At("billing"), "dev")).Diagnostics;
        return string.Concat(found.Where(one => one.Code == "SG046").Select(one => one.Severity));
    }
}
