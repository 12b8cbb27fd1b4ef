using System.Text.RegularExpressions;

namespace Infra.EndToEnd.Tests.OnTheEngine;

public sealed class SuccessorTests : EngineTest
{
    [EngineFact]
    public async Task A_group_is_replaced_as_the_blocker_says_and_no_flow_closes_for_its_member()
    {
        Set("maxClosed", "0", createsStack: true);
        Deploy();
        string member = await AddMember("web-dev");
        string settings = Project.Read(StackFile).TrimEnd();
        void Groups(string lines) =>
            Project.Write(StackFile, settings.Replace("config:", $"config:\n  security-groups:groups:{lines}") + "\n");
        Groups("\n    web: { description: Web servers }");
        string lines = string.Concat(
            Regex.Matches($"{Blocked("preview")["fix"]}", "the line '(.*?)'").Select(line => $"\n    {line.Groups[1]}")
        );
        string retired = lines.Replace("successor: web-2", "successor: web-2, retired: true");
        Groups(retired);
        Assert.Contains("Take out 'retired'", $"{Blocked("preview")["fix"]}");

        var before = await OwnRules();
        Groups(lines);
        Assert.Contains($"'web' is still on {member}", Shell.Sgctl("deploy --yes").Expect().Errors);
        Writes.Take();
        Assert.Empty(before.Except(await OwnRules()));
        Groups(retired);
        Blocked("attached");

        // From here on the member has the successor, whose flows must hold at each write.
        await Ec2.ModifyNetworkInterfaceAttributeAsync(
            new() { NetworkInterfaceId = member, Groups = [await GroupId("web-2-dev")] }
        );
        string[] flows = [.. before.Values.Select(rule => rule.Replace("web-dev", "web-2-dev"))];
        var needed = (await OwnRules()).Where(rule => flows.Contains(rule.Value)).ToList();
        Assert.Equal(flows.Length, needed.Count);
        Assert.DoesNotContain(Deploy(), write => write.Contains("Authorize"));
        Assert.Equal(needed, await OwnRules());
        Assert.Equal(await GroupId("web-2-dev"), $"{Pulumi("stack output --json").Json["groupIds"]["web"]}");
        Shell.Sgctl("verify").Expect();
    }
}
