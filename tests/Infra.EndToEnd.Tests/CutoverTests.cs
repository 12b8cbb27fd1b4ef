using System.Text;
using System.Text.Json.Nodes;
using Amazon.EC2.Model;

namespace Infra.EndToEnd.Tests;

public class CutoverTests : MotoTest
{
    [MotoFact]
    public async Task Adoption_plans_imports_alone_and_Terraform_lets_go_without_destroying()
    {
        var old = Module("old", "managed", "default_tags { tags = { Owner = \"platform\" } }");
        old.Apply();
        await AddRuleFromAnotherAccount("worker 0");
        var before = await LiveRules();
        Project.Stack("aws:region: us-east-1\ntags: {Environment: dev}");
        var adopted = Shell.Sgctl("adopt --state old/terraform.tfstate --json").Expect().Json;
        Assert.Equal(["cache", "db", "default", "web", "worker-0", "worker-1"], adopted.Pluck("groups", "key"));
        var shown = Shell with { Input = Encoding.UTF8.GetBytes(old.Run("show", "-json")) };
        Assert.Empty(shown.Sgctl("adopt --state - --json").Expect().Json.Each("files"));
        Assert.Contains("111122223333/sg-", Project.Read("config/adopted/dev/rules.csv"));
        Shell.Sgctl("verify").Expect();

        var pulumi = Export(Module("new"));
        var changes = pulumi.Apply();
        Assert.Equal(6 + 17, changes.Count);
        Assert.All(changes, change => Assert.StartsWith("import ", change));
        Assert.Equal(before, await LiveRules());

        File.Delete(Project.At("old/main.tf"));
        if (TerraformModule.Program == "tofu")
        {
            // A state alone does not show which form of the removed block its OpenTofu takes.
            old.Shell.Run("sh", Project.At("config/adopted/dev/state-rm-cache.sh")).Expect();
        }
        else
        {
            Project.Write("old/removed.tf", Project.Read("config/adopted/dev/removed-cache.tf"));
        }

        old.Init();
        Assert.All(old.Apply(), change => Assert.StartsWith("remove ", change));
        Assert.DoesNotContain("security_group", old.Run("state", "list"));
        Assert.Equal(before, await LiveRules());

        // Terraform's outputs show the IDs that it imported, as Pulumi's export would.
        var resources = JsonNode
            .Parse(pulumi.Run("output", "-json"))
            .AsObject()
            .SelectMany(output => output.Value["value"].AsObject())
            .Select(id => new JsonObject { ["urn"] = $"urn:pulumi:dev::p::t::{id.Key}", ["id"] = $"{id.Value}" });
        Project.Write(
            "export.json",
            new JsonObject
            {
                ["deployment"] = new JsonObject { ["resources"] = new JsonArray([.. resources]) },
            }.ToJsonString()
        );
        Shell.Sgctl("adopt --finish --stack-export export.json").Expect();
        Assert.All(Export(pulumi).Changes(), change => Assert.StartsWith("update ", change));
    }

    [MotoFact]
    [Trait("Again", "OpenTofu")]
    public async Task The_script_for_some_instances_takes_them_and_their_rules_out_of_the_state()
    {
        var old = Module("old", "managed");
        old.Apply();
        var before = await LiveRules();
        Shell.Sgctl("adopt --state old/terraform.tfstate --only module.service[\"db\"]").Expect();
        old.Shell.Run("sh", Project.At("config/adopted/dev/state-rm-db.sh")).Expect();
        Project.Replace("old/main.tf", "db = 5432, ", "");
        Assert.DoesNotContain(old.Changes(), change =>
            !change.StartsWith("update", StringComparison.Ordinal)
        );
        Assert.DoesNotContain("\"db\"", old.Run("state", "list"));
        Assert.Equal(before, await LiveRules());
    }

    // Moto wants the peer to exist, whichever account the rule names. Terraform does not know of this rule.
    private async Task AddRuleFromAnotherAccount(string groupName)
    {
        var peer = await Ec2.CreateSecurityGroupAsync(new("partner", "In another account"));
        var groups = (await Ec2.DescribeSecurityGroupsAsync()).SecurityGroups;
        var permission = new IpPermission
        {
            IpProtocol = "tcp",
            FromPort = 443,
            ToPort = 443,
            UserIdGroupPairs = [new() { GroupId = peer.GroupId, UserId = "111122223333" }],
        };
        string id = groups.Single(group => group.GroupName == groupName).GroupId;
        await Ec2.AuthorizeSecurityGroupIngressAsync(new() { GroupId = id, IpPermissions = [permission] });
    }
}
