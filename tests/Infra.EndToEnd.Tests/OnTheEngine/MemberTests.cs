using Amazon.EC2.Model;

namespace Infra.EndToEnd.Tests.OnTheEngine;

/// <summary>Nothing that uses a group is cut off.</summary>
public sealed class MemberTests : EngineTest
{
    [EngineFact]
    public async Task A_group_is_split_as_the_manual_says()
    {
        const string Old = "db,egress,tcp,53,10.0.0.0/8,\n",
            New = "db2,egress,tcp,53,10.0.0.0/8,\n";
        Deploy();
        string member = await AddMember("db-dev");
        Project.Replace("rules.csv", Old, New);
        Assert.Contains(member, $"{Blocked("moved")["message"]}");

        Project.Write("rules.csv", Rules + New);
        Deploy();
        Project.Replace("rules.csv", Old, "");
        Blocked("moved");
        List<string> both = [await GroupId("db-dev"), await GroupId("db2-dev")];
        await Ec2.ModifyNetworkInterfaceAttributeAsync(new() { NetworkInterfaceId = member, Groups = both });
        Assert.Equal(["Revoke egress"], Deploy());
    }

    [EngineFact]
    public async Task A_group_stays_while_a_launch_template_or_configuration_names_it()
    {
        Project.Stack("aws:region: us-east-1\nprotectGroups: false", Rules + "old,egress,tcp,53,10.0.0.0/8,");
        Deploy();
        string id = await GroupId("old-dev");
        var data = new RequestLaunchTemplateData { SecurityGroupIds = [id] };
        await Ec2.CreateLaunchTemplateAsync(new() { LaunchTemplateName = "workers", LaunchTemplateData = data });
        Project.Write("rules.csv", Rules);
        Assert.Contains("launch template workers", $"{Blocked("used")["message"]}");

        data = new RequestLaunchTemplateData { SecurityGroupIds = [await GroupId("web-dev")] };
        await Ec2.CreateLaunchTemplateVersionAsync(new() { LaunchTemplateName = "workers", LaunchTemplateData = data });
        await Ec2.ModifyLaunchTemplateAsync(new() { LaunchTemplateName = "workers", DefaultVersion = "2" });
        const string Machine = "--image-id ami-12c6146b --instance-type t3.nano";
        var direct = Shell with { Endpoint = Endpoint };
        void AutoScaling(string words) =>
            direct.Run("aws", ["autoscaling", .. words.Split(' '), "--launch-configuration-name", "batch"]).Expect();
        AutoScaling($"create-launch-configuration {Machine} --security-groups {id}");
        Assert.Contains("launch configuration batch", $"{Blocked("used")["message"]}");
        AutoScaling("delete-launch-configuration");
        Assert.Equal("DeleteSecurityGroup", Deploy()[^1]);
    }
}
