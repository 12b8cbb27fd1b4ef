using System.Text.Json;

namespace Infra.Cli.Tests.Deploy;

/// <summary>What <c>deploy</c> makes of previews that the engine of the other tests cannot give.</summary>
public sealed class DeployTests : Ec2Test
{
    private const string Urn = "urn:pulumi:dev::security-groups::";
    private readonly ScriptedPulumi pulumi = new();

    public DeployTests()
    {
        Project.Stack("", Head + "web,egress,all,,0.0.0.0/0,");
        pulumi.Answer("config", """{"security-groups:ruleFiles": {"objectValue": ["rules.csv"]}}""");
        Holds("web");
        Previews(Step("create", "dns:index:Record", new { name = "a", ttl = 60 }));
    }

    protected override Shell Shell => pulumi.In(base.Shell);

    public override void Dispose()
    {
        pulumi.Dispose();
        base.Dispose();
    }

    private static object Step(string op, string type, object inputs) =>
        new
        {
            op,
            urn = $"{Urn}{type}::mail",
            oldState = op == "delete" ? new { id = "1", inputs } : null,
            newState = op == "delete" ? null : new { inputs },
        };

    private void Previews(params object[] steps) =>
        pulumi.Answer("preview", JsonSerializer.Serialize(new { steps, changeSummary = new { } }));

    private void Holds(string key, string salt = null)
    {
        var group = new { urn = $"{Urn}aws:ec2/securityGroup:SecurityGroup::{key}", id = Web.Id };
        var deployment = new { resources = new[] { group }, secrets_providers = new { state = new { salt } } };
        pulumi.Answer("stack", JsonSerializer.Serialize(new { deployment }));
    }

    private string Digest() => $"{Sgctl("deploy --dry-run --json").Expect().Json["digest"]}";

    [Fact]
    public void A_step_of_another_provider_is_shown_and_asked_about()
    {
        Previews(Step("delete", "dns:index:Record", new { }));
        var outcome = (Shell with { Input = "no\n"u8.ToArray() }).Sgctl("deploy").Expect(1);
        Assert.Contains("delete dns:index:Record mail", outcome.Output);
        Assert.DoesNotContain(pulumi.Calls, call => call.StartsWith("up", StringComparison.Ordinal));
    }

    [Fact]
    public void The_digest_follows_the_steps_and_not_their_order_or_the_providers_credentials()
    {
        string digest = Digest();
        Previews(
            Step("create", "pulumi:providers:aws", new { token = "new" }),
            Step("create", "dns:index:Record", new { ttl = 60, name = "a" })
        );
        Assert.Equal(digest, Digest());
        Previews(Step("create", "dns:index:Record", new { name = "a", ttl = 61 }));
        Assert.NotEqual(digest, Digest());
        var json = Sgctl($"deploy --expect {digest} --yes --json").Expect(1).Json;
        Assert.Equal(["digest"], json.Pluck("blockers", "kind"));
    }

    [Fact]
    public void A_digest_that_is_empty_is_refused() =>
        Assert.Contains("is not a digest", Sgctl("deploy --yes --expect", "").Expect(2).Errors);

    [Fact]
    public void What_a_policy_pack_says_is_the_cause_of_a_failed_preview()
    {
        pulumi.Answer(
            "preview",
            "",
            """
            case $2 in
              --json) echo '{"diagnostics": [{"severity": "error", "message": "error: preview failed"}]}' ;;
              *) printf 'Policies:\n  - [mandatory] no-ssh\n' ;;
            esac
            exit 255
            """
        );
        Assert.Contains("[mandatory] no-ssh", Sgctl("deploy --yes").Expect(1).Output);
    }

    [Fact]
    public void A_program_that_does_not_build_gives_each_error_once_with_its_line()
    {
        string Printed(string name) => File.ReadAllText(Checkout.Fixture($"host/failed-build.{name}"));
        string errors = Project.Write("errors", Printed("stderr.txt"));
        pulumi.Answer("preview", Printed("json").Replace("/shop", Project.Path), $"cat '{errors}' >&2; exit 255");
        Assert.Equal(
            ["the program does not build: infra/Program.cs:4: error CS1525: Invalid expression term ';'"],
            Sgctl("deploy --yes --json").Expect(1).Json.Pluck("blockers", "message")
        );
    }

    [Theory]
    [InlineData(
        "/p/Infra.csproj : error NU1102: Unable to find package Pulumi\n/p/Infra.csproj : error NU1102:   - Found 2",
        "/p/Infra.csproj: error NU1102: Unable to find package Pulumi - Found 2",
        "dotnet nuget list source"
    )]
    [InlineData(
        "/sdk/NuGet.targets(198,5): error : Unable to load the service index. [/p/Infra.csproj]",
        "/sdk/NuGet.targets:198: error: Unable to load the service index.",
        "fix that"
    )]
    [InlineData("CSC : error CS5001: No 'Main' method [/p/Infra.csproj]", "CSC: error CS5001: No 'Main' method", "fix")]
    public void A_failed_restore_gives_its_cause_too(string printed, string error, string fix)
    {
        var diagnostics = $"{printed}\nBuild FAILED.\n{printed}"
            .Split('\n')
            .Select(message => new { message, severity = "info" });
        pulumi.Answer("preview", JsonSerializer.Serialize(new { diagnostics }), "exit 255");
        var blocker = Assert.Single(Sgctl("deploy --yes --json").Expect(1).Json.Each("blockers"));
        Assert.Equal($"the program does not build: {error}", $"{blocker["message"]}");
        Assert.Contains(fix, $"{blocker["fix"]}");
    }

    [Fact]
    public void Pulumis_steps_are_shown_without_the_build()
    {
        pulumi.Answer("up", File.ReadAllText(Checkout.Fixture("host/up.txt")));
        Project.Write("obj/project.assets.json", "{}");
        Assert.Equal(
            """
            Previewing dev with Pulumi.
             +  aws:vpc:SecurityGroupIngressRule web-ingress-tcp-8443-198.51.100.0/24 creating (0s)
             +  aws:vpc:SecurityGroupIngressRule web-ingress-tcp-8443-198.51.100.0/24 created (0.05s)
             -  aws:vpc:SecurityGroupIngressRule web-ingress-tcp-443-198.51.100.0/24 deleting (0s)
             -  aws:vpc:SecurityGroupIngressRule web-ingress-tcp-443-198.51.100.0/24 deleted (0.01s)
            Resources:
                + 1 created
                - 1 deleted
                2 changes. 13 unchanged
            Duration: 5s

            """,
            Sgctl("deploy --yes").Expect().Errors
        );
        File.Delete(Project.At("obj/project.assets.json"));
        Assert.Contains("The first time, Pulumi restores", Sgctl("deploy --yes").Expect().Errors);
    }

    [Fact]
    public void Each_warning_is_shown_once()
    {
        Project.Stack("", Head + "web,ingress,tcp,443,10.0.0.0/8,");
        string ours = Sgctl("check").Errors.Trim();
        pulumi.Answer(
            "up",
            $"""
             +  pulumi:pulumi:Stack shop-dev creating (0s) warning: {ours}
             +  dns:index:Record mail creating (0s) warning: the zone is old
             +  dns:index:Record mail created (1s) 1 warning
            Diagnostics:
              pulumi:pulumi:Stack (shop-dev):
                warning: {ours}

              dns:index:Record (mail):
                warning: the zone is old
                warning: the zone is old

            """
        );
        string[] lines = Sgctl("deploy --yes").Expect().Errors.Split('\n');
        Assert.Single(lines, line => line.Contains("SG029"));
        Assert.Equal(
            ["Diagnostics:", "  dns:index:Record (mail):", "    warning: the zone is old", ""],
            lines.SkipWhile(line => line != "Diagnostics:")
        );
        Assert.Single(lines, line => line.Contains("the zone is old"));
    }

    [Fact]
    public void A_state_with_none_of_the_groups_is_not_advised_to_lift_protection()
    {
        Holds("billing");
        pulumi.Answer("preview", """{"diagnostics": [{"severity": "error", "message": "protected"}]}""", "exit 1");
        string output = Sgctl("deploy --yes").Expect(1).Output;
        Assert.Contains("another project named 'security-groups': it holds billing", output);
        Assert.DoesNotContain("protect", output);
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData("encryptionsalt: v1:ours\n", 1)]
    public void Another_secrets_key_stops_an_unattended_deletion_and_a_missing_one_warns(string line, int exitCode)
    {
        Project.Write("Pulumi.dev.yaml", line + Project.Read("Pulumi.dev.yaml"));
        Holds("web", salt: $"v1:{Guid.NewGuid()}");
        Previews(Step("delete", "aws:iam/role:Role", new { }));
        var outcome = Sgctl("deploy --yes").Expect(exitCode);
        Assert.Contains("another project named", outcome.Output + outcome.Errors);
        Sgctl($"deploy --expect {Digest()}").Expect();
    }

    [Fact]
    public void Flags_from_the_environment_do_not_reach_Pulumi_unless_they_are_harmless()
    {
        pulumi.Answer("up", "", "env | grep ^PULUMI_ | sort");
        var shell = Shell;
        foreach (string name in new[] { "OPTION_TARGET", "SKIP_CHECKPOINTS", "CONTINUE_ON_ERROR", "OPTION_PARALLEL" })
        {
            shell.Variables[$"PULUMI_{name}"] = "1";
        }

        string[] lines = shell.Sgctl("deploy --yes").Expect().Errors.Split('\n');
        Assert.Equal(["PULUMI_OPTION_PARALLEL=1"], lines.Where(line => line.StartsWith('P') && line.Contains('=')));
    }
}
