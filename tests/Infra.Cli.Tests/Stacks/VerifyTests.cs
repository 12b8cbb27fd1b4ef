namespace Infra.Cli.Tests.Stacks;

public class VerifyTests : Ec2Test
{
    [Fact]
    public void Traffic_differences_stand_apart_from_labels_and_a_stray_comes_with_its_row_and_command()
    {
        Adopt();
        var stray = Ec2.AddRule(Db, "tcp", 22, 22, Web.Id, rule => rule with { Description = "by hand" });
        Ec2.Rules[0] = Ec2.Rules[0] with { Description = "Edited" };
        Ec2.Rules.RemoveAt(1);
        Assert.Equal(
            ["stray db true", "missing web true", "changed web false"],
            Sgctl("verify --json")
                .Expect(1)
                .Json.Each("differences")
                .Select(d => $"{d["kind"]} {d["group"]} {d["traffic"]}")
        );
        string text = Sgctl("verify").Expect(1).Output;
        Assert.Contains("\ndb,ingress,tcp,22,web,by hand", text);
        Assert.Contains(
            $"aws ec2 revoke-security-group-ingress --group-id {Db.Id} --security-group-rule-ids {stray.Id}",
            text
        );
    }

    [Fact]
    public void A_stray_that_breaks_the_policy_comes_first_and_reach_sees_it_only_in_EC2()
    {
        Adopt();
        Finish();
        Project.Write("policy.csv", "from,to,traffic,expect,reason\ninternet,db,all,deny,Data is private\n");
        File.AppendAllText(Project.At("Pulumi.dev.yaml"), "  security-groups:policy: [policy.csv]\n");
        Assert.Empty(Sgctl("verify --json").Expect().Json.Each("breaches"));
        var stray = Ec2.AddRule(Db, "tcp", 22, 22, "0.0.0.0/0");
        Assert.Matches(
            $"^\\s*The policy is broken in EC2:\n  policy.csv:2: .*Data is private.*{stray.Id} may allow it",
            Sgctl("verify").Expect(1).Output
        );
        Sgctl("reach internet db all").Expect(1);
        var flow = Assert.Single(Sgctl("reach internet db all --live --json").Expect().Json.Each("flows"));
        Assert.Equal($"tcp/22 {stray.Id}", $"{flow["traffic"]} {flow["rows"][0]["file"]}");
    }

    [Fact]
    public void A_stray_can_be_taken_in_by_adopting_its_group_again()
    {
        Adopt();
        Finish();
        var stray = Ec2.AddRule(Db, "udp", 53, 53, "10.0.0.0/8");
        Sgctl("verify").Expect(1);
        Sgctl($"adopt --group-id {Db.Id}").Expect();
        Assert.Contains(stray.Id, Sgctl("preview --json").Expect().Json.Pluck("rules", "importId"));
        Sgctl("verify").Expect();
    }

    [Fact]
    public void Groups_that_Pulumi_made_are_found_by_name_with_the_providers_tags()
    {
        Project.Stack(
            "aws:defaultTags: {tags: {Env: dev}}\ngroups:\n  db: {name: db-2024, description: Managed by "
                + "Terraform}\n  gone: {}"
        );
        Db.Tags["Env"] = "dev";
        Ec2.Rules.RemoveAt(2);
        Assert.Equal(["gone"], Sgctl("verify --json").Expect(1).Json.Pluck("differences", "group"));
        Assert.Equal(["gone", Web.Id], Sgctl("verify --whole-vpc --json").Expect(1).Json.Pluck("differences", "group"));
    }

    [Fact]
    public void A_secret_peer_is_not_guessed()
    {
        Project.Stack("variables: {v: {secure: x}}\ngroups: {db: {name: db-2024}}", Head + "db,in,tcp,5432,${v},");
        Refuses("verify", "SG010", "--config-json");
    }
}
