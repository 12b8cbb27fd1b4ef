using Infra.Core.Diagnostics;
using Infra.Core.Model;
using Infra.Core.Review;
using Moq;
using Pulumi;
using Pulumi.Aws.Ec2;
using Pulumi.Aws.Vpc;
using Pulumi.Testing;

namespace Infra.Components.Tests;

public sealed class StackTestTests : IDisposable
{
    private readonly TempFolder project = TempFolder.Project(
        "vpc: {cidr: 10.10.0.0/16}",
        "source,destination,protocol,port\n0.0.0.0/0,web,tcp,443\nweb,db,tcp,5432\n"
    );

    public void Dispose() => project.Dispose();

    [Fact]
    public async Task It_has_the_real_files_and_the_flows_in_code()
    {
        var stack = await Run(args => args.Group("db").AllowFrom(Peer.Range("10.20.0.0/16"), Service.Tcp(22)));
        Assert.True(stack.Reach("web", "db", "tcp/5432").IsAllowed);
        Assert.Equal(["web", "10.20.0.0/16"], stack.Reach("*", "db", "all").Flows.Select(flow => flow.From));
        Assert.Equal(3, stack.Resources.OfType<SecurityGroupIngressRule>().Count());
    }

    [Fact]
    public async Task A_failed_assertion_says_which_end_is_missing()
    {
        var stack = await Run(args =>
            args.Group("db").AllowFrom(Peer.Group("web"), Service.Tcp(22), options: new() { ThisEndOnly = true })
        );
        var failure = Assert.Throws<InvalidOperationException>(stack.Reach("web", "db", "tcp/22").AssertAllowed);
        Assert.Contains("egress of web: missing", failure.Message);
        Assert.Matches(@"StackTestTests.cs:\d+: db ingress tcp/22 from web", failure.Message);
    }

    [Fact]
    public async Task Findings_and_policy_are_given_and_stop_nothing()
    {
        Append("security-groups:policy: [policy.csv]");
        project.Write("policy.csv", "from,to,traffic,expect,reason\ninternet,db,all,deny,Private\n");
        var stack = await Run(args => args.Group("db").AllowFrom(Peer.AnyIpv4, Service.Tcp(22)));
        Assert.Equal(PolicyVerdict.Broken, Assert.Single(stack.Policy).Verdict);
        Assert.Contains(stack.Findings, found => found.Code == "SG201" && found.Message.Contains("Waivers ="));
    }

    [Fact]
    public async Task Each_stack_has_its_own_settings_also_at_the_same_time()
    {
        string[] names = [.. Enumerable.Range(1, 12).Select(number => $"s{number}")];
        foreach (string name in names)
        {
            project.Write($"Pulumi.{name}.yaml", $"config:\n  own: {{ port: {name[1..]} }}\n");
        }

        static async Task Program()
        {
            await Task.Yield();
            var args = SecurityGroupSetArgs.FromStack();
            int port = new Config().RequireObject<Dictionary<string, int>>("own")["port"];
            args.Group("web").AllowTo(Peer.AnyIpv4, Service.Tcp(port));
            _ = new SecurityGroupSet("groups", args);
        }

        project.Write("Pulumi.yaml", "name: shop\nruntime: dotnet\n");
        var stacks = await Task.WhenAll(
            names.Select(name => Task.Run(() => StackTest.RunAsync(name, Program, rootDirectory: project.Path)))
        );
        Assert.Equal(Enumerable.Range(1, 12), stacks.Select(stack => stack.Plan.Rules.Single().FromPort.Value));
    }

    [Fact]
    public async Task A_secret_is_unknown_until_the_test_gives_it_a_value()
    {
        Append("security-groups:secrets: { vpn: { secure: v1:abc } }");
        static void Flow(SecurityGroupSetArgs args) =>
            args.Group("db").AllowFrom(Peer.FromVariable("vpn"), Service.Tcp(22));
        Assert.Equal(Verdict.Depends, (await Run(Flow)).Reach("192.0.2.7", "db", "tcp/22").Verdict);

        var given = await Run(Flow, secrets: new() { ["vpn"] = "192.0.2.0/24" });
        given.Reach("192.0.2.7", "db", "tcp/22").AssertAllowed();
        given.Reach("198.51.100.7", "db", "tcp/22").AssertDenied();
        var wrong = await Assert.ThrowsAsync<InputException>(() => Run(Flow, secrets: new() { ["vpm"] = "" }));
        Assert.Contains("did you mean 'vpn'", wrong.Message);
    }

    [Fact]
    public async Task Mocks_from_Moq_answer_what_they_are_set_up_for()
    {
        var mocks = new Mock<IMocks>();
        mocks
            .Setup(engine => engine.CallAsync(It.IsAny<MockCallArgs>()))
            .ReturnsAsync(new Dictionary<string, object> { ["cidrBlock"] = "172.16.0.0/16" });
        static void Flow(SecurityGroupSetArgs args)
        {
            var range = Output.Create(GetVpc.InvokeAsync()).Apply(vpc => vpc.CidrBlock);
            args.Group("db").AllowFrom(args.Ipv4("shared", range), Service.Tcp(22));
        }

        (await Run(Flow, mocks.Object)).Reach("172.16.0.1", "db", "tcp/22").AssertAllowed();
        mocks.Verify(engine => engine.NewResourceAsync(It.Is<MockResourceArgs>(one => one.Name == "vpc")));
        Assert.Equal(Verdict.Depends, (await Run(Flow)).Reach("172.16.0.1", "db", "tcp/22").Verdict);
    }

    [Fact]
    public async Task A_second_set_goes_by_its_prefix_and_may_name_a_group_of_the_first()
    {
        static void Program()
        {
            var first = new SecurityGroupSet("groups", SecurityGroupSetArgs.FromStack());
            var args = new SecurityGroupSetArgs { ResourcePrefix = "admin-", VpcId = first.VpcId };
            var web = args.Group(new Core.Spec.GroupSpec("web") { Name = "admin" });
            web.AllowFrom(args.ExternalGroup("site", first.GroupIds["web"]), Service.Tcp(5432));
            _ = new SecurityGroupSet("admin", args);
        }

        var stack = await StackTest.RunAsync("dev", Program, rootDirectory: project.Path);
        Assert.Contains("admin-web-ingress-tcp-5432-@site", stack.Plan.Rules.Select(rule => rule.Resource));
        Assert.Contains("ingress of admin-web: allows it", $"{stack.Reach("web", "admin-web", "tcp/5432")}");
    }

    [Fact]
    public async Task A_rule_resource_of_the_programs_own_leaves_nothing_denied()
    {
        static void Program()
        {
            var groups = new SecurityGroupSet("groups", SecurityGroupSetArgs.FromStack());
            _ = new SecurityGroupIngressRule(
                "ssh",
                new() { SecurityGroupId = groups.GroupIds["db"], IpProtocol = "-1", CidrIpv4 = "0.0.0.0/0" }
            );
        }

        var stack = await StackTest.RunAsync("dev", Program, rootDirectory: project.Path);
        var failure = Assert.Throws<InvalidOperationException>(stack.Reach("internet", "db", "all").AssertDenied);
        Assert.Contains("makes the rule ssh itself", failure.Message);
    }

    [Fact]
    public async Task An_unknown_stack_is_named_and_plain_mocks_are_pointed_here()
    {
        var unknown = await Assert.ThrowsAsync<RunException>(() =>
            StackTest.RunAsync("deb", StackProgram.Run, rootDirectory: project.Path)
        );
        Assert.Contains("did you mean 'dev'", unknown.Message);
        var plain = await Assert.ThrowsAsync<RunException>(() => new Engine().Up(project.Path, []));
        Assert.Contains("StackTest.RunAsync", plain.Message);
    }

    [Theory]
    [InlineData("10.10.9.0/24", true)]
    [InlineData("0.0.0.0/0", false)]
    public async Task In_a_deployment_the_policy_judges_an_output_before_its_rule_exists(string range, bool holds)
    {
        project.Write("policy.csv", "from,to,traffic,expect,reason\ninternet,db,all,deny,Private\n");
        var engine = new Engine();
        var failure = await Record.ExceptionAsync(() =>
            engine.Register(() =>
            {
                var args = new SecurityGroupSetArgs(new("dev", project.Path) { Policy = { "policy.csv" } });
                args.Group("db").AllowFrom(args.Ipv4("backup", Output.Create(range)), Service.Tcp(5432));
                return args;
            })
        );
        Assert.Equal(holds ? 1 : 0, engine.All("Rule").Length);
        Assert.Equal(!holds, failure?.Message.Contains("SG210") == true);
    }

    private void Append(string setting) => File.AppendAllText(project.At("Pulumi.dev.yaml"), $"  {setting}\n");

    private Task<StackTest> Run(
        Action<SecurityGroupSetArgs> add,
        IMocks mocks = null,
        Dictionary<string, string> secrets = null
    )
    {
        void Program()
        {
            var args = SecurityGroupSetArgs.FromStack();
            add(args);
            _ = new SecurityGroupSet("groups", args);
        }

        return StackTest.RunAsync("dev", Program, mocks, secrets, project.Path);
    }
}
