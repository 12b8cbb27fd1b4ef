using System.Text.RegularExpressions;

namespace Infra.EndToEnd.Tests.OnTheEngine;

/// <summary>A stack beside what other code owns.</summary>
public sealed class NeighbourTests : EngineTest
{
    [MotoFact(needsPulumi: true)]
    public async Task A_stack_follows_its_look_ups_and_leaves_another_owners_group_alone()
    {
        var module = Module("tf", "neighbour");
        module.Run("apply", "-auto-approve");
        string settings =
            $"aws:region: us-east-1\nprotectGroups: false\nvpc: {{id: {module.Run("output", "-raw", "vpc")}}}\n";
        Project.Write(
            "Pulumi.base.yaml",
            "config:\n"
                + string.Concat(settings.Split('\n')[..3].Select(line => $"  {line}\n"))
                + "  groups: {bastion: {}}\n"
        );
        Shell.Sgctl("deploy --stack base --yes").Expect();
        var before = await OwnRules();
        Project.Stack(
            settings
                + """
                lookups:
                  offices: {prefixList: offices}
                  cluster: {group: nodes}
                  private: {subnets: {tags: {Tier: private}}}
                  shared: {vpc: {tags: {Name: shared}}}
                  bastion: {stack: base, output: groupIds.bastion}
                  legacy: {terraformDir: tf, output: nodes}
                groups: {nodes: {id: '${cluster}'}}
                """,
            "group,type,port,peer\nnodes,in,80,${private}\nweb,in,22,${offices} ${bastion}\nweb,out,80,${shared} "
                + "${legacy}\n"
        );
        Assert.NotEqual(0, Shell.Sgctl("deploy --stack dev --yes").ExitCode);
        Pulumi("stack init").Expect();
        Assert.Contains("sgctl lock", Pulumi("up --yes --skip-preview").Output);
        Shell.Sgctl("lock --stack dev").Expect();
        Writes.Take();
        Assert.Single(Deploy(), "CreateSecurityGroup");
        Shell.Sgctl("verify --stack dev").Expect();

        module.Run("apply", "-auto-approve", "-var=subnets=2");
        Shell.Sgctl("verify --stack dev").Expect(1);
        Shell.Sgctl("lock --stack dev").Expect();
        Assert.Equal(["Authorize ingress 80"], Deploy());

        AddRow("nodes,in,10250,${shared}");
        Assert.Contains("other code owns", $"{Blocked("duplicate")["message"]}");
        Pulumi("destroy --yes --skip-preview").Expect();
        Assert.Equal(before, await OwnRules());
        Assert.Empty(module.Changes("-var=subnets=2"));
    }

    [MotoFact(needsPulumi: true)]
    public async Task A_group_that_Terraform_attaches_is_replaced_through_a_variable()
    {
        Deploy();
        Shell.Sgctl("export data --out tf/groups.tf").Expect();
        Project.Write(
            "tf/main.tf",
            """
            resource "aws_subnet" "a" {
              vpc_id     = data.aws_security_group.db.vpc_id
              cidr_block = "10.10.0.0/24"
            }
            resource "aws_network_interface" "host" {
              subnet_id       = aws_subnet.a.id
              security_groups = [data.aws_security_group.web.id]
            }
            """
        );
        var module = Module("tf");
        module.Run("apply", "-auto-approve");

        Project.Replace("rules.csv", "web", "${web}");
        Set("variables.web", "[web, front]");
        Project.Write(StackFile, Regex.Replace(Project.Read(StackFile), "['\"](\\[web, front\\])['\"]", "$1"));
        Set("groups.web.protect", "false");
        Assert.DoesNotContain(Deploy(), write => write is "Revoke ingress" or "DeleteSecurityGroup");
        Shell.Sgctl("export data --out tf/groups.tf").Expect();

        Project.Replace("rules.csv", "${web}", "front");
        Pulumi("config rm groups").Expect();
        Blocked("attached");
        Project.Replace("tf/main.tf", "group.web", "group.front");
        module.Run("apply", "-auto-approve");
        Assert.Equal("DeleteSecurityGroup", Deploy()[^1]);
        Assert.Contains("db-dev ingress tcp 5432 5432 front-dev", (await OwnRules()).Values);
    }
}
