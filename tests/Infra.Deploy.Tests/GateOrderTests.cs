using Infra.Core.Settings;
using Infra.Deploy.Engine;
using Infra.Deploy.Gate;
using Infra.Stacks.Live;

namespace Infra.Deploy.Tests;

public class GateOrderTests
{
    [Theory]
    [InlineData("gate/new-row-is-a-live-stray")]
    [InlineData("gate/attached-group-removed")]
    [InlineData("gate/strays-fill-the-quota")]
    [InlineData("blind-gate/exclusive-revokes-a-stray")]
    public void Each_check_finds_by_itself_what_it_finds_after_all_others(string name)
    {
        string folder = Checkout.Fixture($"cases/{name}");
        var shared = Read(folder);
        Assert.NotEmpty(DeploymentGate.Run(shared).Blockers);
        Assert.All(DeploymentGate.Checks, check => Assert.Equal(Said(check(shared)), Said(check(Read(folder)))));
    }

    private static string[] Said(GateResult result) =>
        [
            .. result.Blockers.Concat(result.UnattendedBlockers).Select(blocker => blocker.Message),
            .. result.Drift.Select(found => found.Message),
            .. result.NotCompared,
        ];

    private static Deployment Read(string folder)
    {
        byte[] Bytes(string file) => File.ReadAllBytes(Path.Combine(folder, file));
        var live = new SavedOutput();
        foreach (string file in new[] { "groups.json", "rules.json", "interfaces.json" })
        {
            live.Add(Bytes(file), file);
        }

        var spec = StackLoader.Load(folder, "dev");
        return new(Planner.Plan(spec).Plan, PulumiPreview.Read(Bytes("preview.json"), "preview", spec), live);
    }
}
