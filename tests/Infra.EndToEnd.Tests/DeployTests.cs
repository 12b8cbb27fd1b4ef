using System.Text.RegularExpressions;

namespace Infra.EndToEnd.Tests;

public class DeployTests : MotoTest
{
    private static readonly string[] App =
    [
        "alb-* egress tcp 8080 8080 web-*",
        "alb-* ingress tcp 443 443 0.0.0.0/0",
        "db-* egress tcp 5432 5432 db-*",
        "db-* ingress tcp 5432 5432 db-*",
        "db-* ingress tcp 5432 5432 web-*",
        "web-* egress tcp 5432 5432 db-*",
        "web-* ingress tcp 8080 8080 alb-*",
    ];

    private TerraformModule Deploy(string stack)
    {
        Project.CopyFrom(Checkout.At("config"), "config");
        foreach (string file in new[] { "Pulumi.yaml", $"Pulumi.{stack}.yaml" })
        {
            Project.Write(file, File.ReadAllText(Checkout.At(file)));
        }

        var module = Export(Module("out"), $"--stack {stack}");
        module.Apply();

        // Moto does not give back the description of a rule whose peer is a group, which would read as drift.
        Project.Write("config/app.csv", Regex.Replace(Project.Read("config/app.csv"), @"(,\d+,[a-z]+,).*", "$1"));
        return module;
    }

    [MotoFact(needsProvider6: true)]
    [Trait("Again", "OpenTofu")]
    public async Task The_export_of_an_exclusive_group_revokes_a_stray()
    {
        Project.Stack("exclusive: true", "group,type,port,peer\nweb,in,443,::/0\n");
        var module = Export(Module("out"));
        module.Apply();
        var before = await LiveRules();
        string id = (await Ec2.DescribeSecurityGroupsAsync())
            .SecurityGroups.Single(group => group.GroupName == "web-dev")
            .GroupId;
        await Ec2.AuthorizeSecurityGroupIngressAsync(
            new()
            {
                GroupId = id,
                IpPermissions = [new() { IpProtocol = "-1", Ipv4Ranges = [new() { CidrIp = "0.0.0.0/0" }] }],
            }
        );
        Assert.Equal(["update aws_vpc_security_group_rules_exclusive.web"], module.Apply());
        Assert.Equal(before, await LiveRules());
    }

    [MotoFact]
    public async Task Prod_gives_its_rules_and_can_go_back_to_an_empty_Terraform_state()
    {
        Deploy("prod");
        var live = await LiveRules(group => group.Tags?.Exists(tag => tag.Value == "prod") == true);
        Assert.Equal(
            Listing.Sorted(App.Append("web-* egress tcp 443 443 10.20.0.0/16").Select(l => l.Replace("*", "prod"))),
            Listing.Sorted(live.Values)
        );
        Shell.Sgctl("verify --stack prod").Expect();

        var changes = Export(Module("back"), "--stack prod --import-live").Changes();
        Assert.Equal(1 + 4 + 8, changes.Count);
        Assert.All(changes, change => Assert.StartsWith("import ", change));
    }

    [MotoFact]
    public async Task Dev_gives_its_rules_and_edits_are_safe()
    {
        var module = Deploy("dev");
        Task<SortedDictionary<string, string>> Live() => LiveRules(group => group.GroupName != "default");
        var deployed = await Live();
        string[] office = ["198.51.100.0/24", "203.0.113.8/32"];
        string[] dev =
        [
            .. App,
            "web-* egress tcp 80 80 0.0.0.0/0",
            "web-* egress tcp 443 443 0.0.0.0/0",
            .. office.SelectMany(range =>
                new[]
                {
                    $"alb-* ingress tcp 80 80 {range}",
                    $"web-* ingress tcp 22 22 {range}",
                    $"db-* ingress tcp 5432 5432 {range}",
                }
            ),
        ];
        Assert.Equal(Listing.Sorted(dev.Select(line => line.Replace("*", "dev"))), Listing.Sorted(deployed.Values));

        // Respell, describe, name and move a row, and reverse the others.
        string[] rows = Project.Read("config/app.csv").TrimEnd().Split('\n');
        Project.Write("config/app.csv", string.Join('\n', rows.Skip(2).Reverse().Prepend(rows[0])));
        Project.Write(
            "config/alb.csv",
            "Direction;Protocol;Port;CIDR;Name;Comment\nInbound;6;https;0.0.0.0/0;100%{x} $${y};Costs $$${z}"
        );
        Project.Replace("Pulumi.dev.yaml", "config/dev.csv", "config/dev.csv, config/alb.csv");
        Assert.StartsWith(
            "update aws_vpc_security_group_ingress_rule.alb-ingress-tcp-443",
            Assert.Single(Export(module).Apply())
        );
        Assert.Equal(deployed, await Live());
        Shell.Sgctl("verify").Expect();

        Project.Replace("Pulumi.dev.yaml", "web: {", "app: { renamedFrom: web,");
        Project.Replace("config/app.csv", "web,", "app,");
        Project.Replace("config/dev.csv", "web,", "app,");
        Assert.Empty(Export(module).Apply());

        Project.Replace("config/dev.csv", "80;443", "81;443");
        Assert.Equal(["create", "delete"], Export(module).Apply().Select(change => change.Split(' ')[0]).Order());
        var edited = await Live();
        Assert.Equal(["web-dev egress tcp 81 81 0.0.0.0/0"], edited.Except(deployed).Select(rule => rule.Value));

        Project.Replace("Pulumi.dev.yaml", "PostgreSQL", "Another description");
        Assert.Contains(
            "prevent_destroy",
            Export(module).Shell.Run(TerraformModule.Program, "apply", "-auto-approve").Expect(1).Errors
        );
        Assert.Equal(edited, await Live());
    }

    [MotoFact]
    [Trait("Again", "OpenTofu")]
    public async Task Values_known_only_at_deployment_reach_the_provider()
    {
        Project.Stack(
            "variables: {office: {secure: x}}\ndefaultGroup: {manageIngress: true}",
            "group,type,protocol,port,source\na,in,tcp,22,${office}\na,in,icmp,8,${vpc_cidr}\na,out,udp,53,::/0"
        );
        Export(Module("out")).Apply("-var=office=192.0.2.0/24");
        Assert.Equal(
            [
                "a-dev egress udp 53 53 ::/0",
                "a-dev ingress icmp 8 -1 172.31.0.0/16",
                "a-dev ingress tcp 22 22 192.0.2.0/24",
                "default ingress -1 - - default",
            ],
            Listing.Sorted((await LiveRules(group => group.VpcId is not null)).Values)
        );
    }
}
