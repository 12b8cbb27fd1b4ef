using System.Text.Json.Nodes;

namespace Infra.EndToEnd.Tests.OnTheEngine;

public sealed class ManyStacksTests : EngineTest
{
    private const string All = "deploy --all --yes";

    public ManyStacksTests()
    {
        string project = Project.Read("Pulumi.yaml");
        Array.ForEach(["Pulumi.yaml", StackFile], name => File.Delete(Project.At(name)));
        TwoTeams.Write(Project, Ec2.CreateVpcAsync(new() { CidrBlock = "10.10.0.0/16" }).Result.Vpc.VpcId);
        foreach (string name in new[] { "billing", "orders" })
        {
            Project.Write($"{name}/Pulumi.yaml", project.Replace("security-groups", name));
        }
    }

    [EngineFact]
    public async Task Two_new_stacks_that_name_each_other_deploy_with_one_command_as_the_dry_run_showed()
    {
        string settings = Project.Read("orders/Pulumi.dev.yaml");
        var dry = Shell.Sgctl("deploy --all --dry-run --json").Expect().Json;
        Assert.Contains("billing/dev:app", dry["stacks"][1].Each("opened").Select(change => $"{change["peer"]}"));
        Assert.Equal(settings, Project.Read("orders/Pulumi.dev.yaml"));
        Assert.Empty(Shell.Run("pulumi", "-C", "orders", "stack", "ls", "--json").Json.AsArray());
        var refused = Shell.Sgctl($"deploy --all --json --expect {new string('0', 32)}").Expect(1).Json;
        Assert.Equal("digest", $"{refused["blockers"][0]["kind"]}");
        Assert.Empty(Writes.Take());

        var done = Shell.Sgctl($"deploy --all --json --expect {dry["digest"]}").Expect().Json;
        Assert.Equal("deployed deployed", Statuses(done));
        Assert.Equal("billing/Pulumi.dev.lock.json orders/Pulumi.dev.lock.json", string.Join(' ', done.Each("files")));
        Assert.Contains("api-dev ingress tcp 8443 8443 app-dev", (await OwnRules()).Values);
        Shell.Sgctl("verify --all").Expect();
        Shell.Sgctl("lock --all --check").Expect();

        // Plain Pulumi reads the lock file, and has nothing left to do.
        Shell.Run("pulumi", "-C", "orders", "preview", "--expect-no-changes", "--stack", "dev").Expect();
    }

    [EngineFact]
    public void A_new_port_opens_at_both_ends_before_the_old_one_closes()
    {
        Shell.Sgctl(All).Expect();
        Writes.Take();
        Project.Replace("shared/flows.csv", "8443", "9443");
        Shell.Sgctl(All).Expect();
        string[] writes = Writes.Take();
        Assert.Equal(["Authorize egress 9443", "Authorize ingress 9443"], writes[..2].Order());
        Assert.Equal(["Revoke egress", "Revoke ingress"], writes[2..].Order());
    }

    [EngineFact]
    public void Two_teams_change_a_port_one_after_the_other_in_either_order_and_one_port_is_always_open()
    {
        Shell.Sgctl(All).Expect();
        var snapshots = new List<string[]>();
        Writes.OnWrite = _ => snapshots.Add(OpenPorts());
        (string First, string Second, string Old, string New)[] changes =
        [
            ("orders", "billing", "8443", "7000"),
            ("billing", "orders", "7000", "7001"),
        ];
        foreach (var (first, second, old, port) in changes)
        {
            Project.Replace("shared/flows.csv", old, port);
            var waiting = Shell.Sgctl($"deploy --project {first} --yes --json").Expect(1).Json;
            Assert.Equal($"{second}/dev", $"{waiting["waitsFor"][0]}");
            Assert.Empty(waiting.Each("diagnostics"));
            Shell.Sgctl($"deploy --project {second} --yes").Expect();
            Shell.Sgctl($"deploy --project {first} --yes").Expect();
            Assert.Equal([port], OpenPorts());
        }

        Assert.InRange(snapshots.Count, 8, 10);
        Assert.All(snapshots, Assert.NotEmpty);
        Shell.Sgctl("verify --all").Expect();
    }

    [EngineFact]
    public async Task Two_teams_retire_groups_that_name_each_other_one_after_the_other()
    {
        Shell.Sgctl(All).Expect();
        foreach (var (project, key) in new[] { ("billing", "app"), ("orders", "api") })
        {
            string groups = $"security-groups:groups: {{ {key}: {{ successor: {key}2 }}, {key}2: {{}} }}";
            Project.Replace($"{project}/Pulumi.dev.yaml", "config:", $"config:\n  {groups}");
        }

        Shell.Sgctl(All).Expect();
        Project.Replace("billing/Pulumi.dev.yaml", "successor:", "retired: true, successor:");
        Project.Replace("orders/Pulumi.dev.yaml", "successor:", "retired: true, successor:");
        var waiting = Shell.Sgctl("deploy --project billing --yes --json").Expect(1).Json;
        Assert.DoesNotContain("error", waiting.Pluck("diagnostics", "severity"));
        Shell.Sgctl("deploy --project orders --yes").Expect();
        Shell.Sgctl("deploy --project billing --yes").Expect();
        Assert.All((await OwnRules()).Values, rule => Assert.Matches("^ap[pi]2-dev", rule));
        Shell.Sgctl("verify --all").Expect();
    }

    [EngineFact]
    public void Plain_pulumi_stops_at_an_old_lock_file_and_sgctl_goes_by_the_other_stack()
    {
        const string Lock = "orders/Pulumi.dev.lock.json";
        Shell.Sgctl(All).Expect();
        string old = Project.Read(Lock);
        const string Successor = "config:\n  security-groups:groups: { app: { successor: b }, b: {} }";
        Project.Replace("billing/Pulumi.dev.yaml", "config:", Successor);
        Shell.Sgctl(All).Expect();
        Project.Write(Lock, old);
        Writes.Take();

        var plain = Shell.Run("pulumi", "-C", "orders", "up", "--yes", "--skip-preview", "--stack", "dev");
        Assert.Contains("sgctl lock", plain.Output);
        Assert.NotEqual(0, plain.ExitCode);
        Shell.Sgctl("deploy --project orders --yes").Expect();
        Assert.Empty(Writes.Take());
    }

    [EngineFact]
    public async Task A_blocked_stack_stops_all_and_after_a_failure_nothing_closes_until_the_same_command_finishes()
    {
        Shell.Sgctl(All).Expect();
        Writes.Take();
        Project.Replace("shared/flows.csv", "8443", "9443");
        string settings = Project.Read("orders/Pulumi.dev.yaml");

        // Pulumi has put its key at the file's end, outside 'config'.
        const string Renamed = "config:\n  security-groups:groups: { api: { name: other } }";
        Project.Replace("orders/Pulumi.dev.yaml", "config:", Renamed);
        Assert.Equal("not deployed blocked", Statuses(Shell.Sgctl($"{All} --json").Expect(1).Json));
        Assert.Empty(Writes.Take());

        Project.Write("orders/Pulumi.dev.yaml", settings);
        using var wrapper = new ScriptedPulumi();
        wrapper.AddProgram(
            "pulumi",
            $"""
            if [ "$1" = up ] && ! mkdir '{Project.At(".first")}' 2> /dev/null; then exit 1; fi
            exec '{Shell.Find("pulumi")}' "$@"
            """
        );
        Assert.Equal("failed partly deployed", Statuses(wrapper.In(Shell).Sgctl($"{All} --json").Expect(1).Json));
        Assert.Equal(["Authorize ingress 9443"], Writes.Take());

        Shell.Sgctl(All).Expect();
        Assert.Equal("Authorize egress 9443", Writes.Take()[0]);
        Assert.DoesNotContain((await OwnRules()).Values, rule => rule.Contains("8443"));
        Shell.Sgctl("verify --all").Expect();
    }

    [EngineFact]
    public async Task A_group_goes_after_the_rules_that_another_stack_has_on_it()
    {
        Project.Replace("billing/Pulumi.dev.yaml", "config:", "config:\n  security-groups:protectGroups: false");
        Shell.Sgctl(All).Expect();
        Project.Write("billing/rules.csv", Project.Read("billing/rules.csv").Replace("app,", "shop,"));
        Project.Replace("shared/flows.csv", "billing:app", "billing:shop");
        string digest = $"{Shell.Sgctl("deploy --all --dry-run --json").Expect().Json["digest"]}";
        Shell.Sgctl($"deploy --all --expect {digest}").Expect();
        Assert.Contains("api-dev ingress tcp 8443 8443 shop-dev", (await OwnRules()).Values);
        Assert.DoesNotContain((await OwnRules()).Values, rule => rule.Contains("app-dev"));
        Shell.Sgctl("verify --all").Expect();
    }

    [EngineFact]
    public async Task A_successor_holds_in_the_other_stack_too()
    {
        async Task<string[]> Flow() => Listing.Sorted((await OwnRules()).Values.Where(rule => rule.Contains("8443")));
        Shell.Sgctl(All).Expect();
        Project.Replace(
            "orders/Pulumi.dev.yaml",
            "config:",
            "config:\n  security-groups:groups: { api: { successor: b }, b: {} }"
        );
        Shell.Sgctl(All).Expect();
        Assert.Equal(4, (await Flow()).Length);
        Project.Replace("orders/Pulumi.dev.yaml", "successor: b", "successor: b, retired: true");
        Writes.Take();
        Shell.Sgctl(All).Expect();
        Assert.DoesNotContain(Writes.Take(), write => write.Contains("Authorize"));
        Assert.Equal(["app-dev egress tcp 8443 8443 b-dev", "b-dev ingress tcp 8443 8443 app-dev"], await Flow());
        Shell.Sgctl("verify --all").Expect();
    }

    [EngineFact]
    public async Task Going_from_an_ID_to_the_name_writes_nothing_and_verify_says_why_a_rule_is_missing()
    {
        Project.Write("shared/flows.csv", TwoTeams.FlowHead + "billing:app,10.0.0.0/8,tcp,1\n");
        Shell.Sgctl($"{All} --stack billing/*").Expect();
        string id = await GroupId("app-dev");
        File.AppendAllText(Project.At("orders/rules.csv"), $"api,ingress,tcp,80,{id}\n");
        Shell.Sgctl(All).Expect();
        Writes.Take();
        Project.Replace("orders/rules.csv", id, "billing:app");
        Shell.Sgctl("deploy --project orders --yes").Expect();
        Assert.Empty(Writes.Take());

        File.AppendAllText(Project.At("orders/rules.csv"), "api,ingress,tcp,81,${office}\n");
        string rule = (await OwnRules()).Single(live => live.Value.Contains("api-dev ingress tcp 443")).Key;
        string group = await GroupId("api-dev");
        await Ec2.RevokeSecurityGroupIngressAsync(new() { GroupId = group, SecurityGroupRuleIds = [rule] });
        var found = Shell.Sgctl("verify --project orders --json").Expect(1).Json.Each("differences");
        Assert.Equal(["443 removed", "81 not deployed"], found.Select(one => $"{one["fromPort"]} {one["cause"]}"));
    }

    // The ports on which app may send and api may receive.
    private string[] OpenPorts()
    {
        var rules = OwnRules().Result.Values.Select(rule => rule.Split(' ')).ToList();
        IEnumerable<string> Ports(string group, string direction, string peer) =>
            rules.Where(rule => rule[0] == group && rule[1] == direction && rule[^1] == peer).Select(rule => rule[3]);
        return [.. Ports("app-dev", "egress", "api-dev").Intersect(Ports("api-dev", "ingress", "app-dev"))];
    }

    private static string Statuses(JsonNode json) => string.Join(' ', json.Each("stacks").Select(s => s["status"]));
}
