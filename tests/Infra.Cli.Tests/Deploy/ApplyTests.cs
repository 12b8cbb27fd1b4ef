using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Infra.Cli.Tests.Deploy;

/// <summary>The outputs in <c>fixtures/engine</c> are those of a real cutover.</summary>
public sealed class ApplyTests : ProjectTest
{
    private const string Command = "adopt --stack prod --state state.json --live groups.json --live rules.json --apply",
        Imports = "config/adopted/prod/imports.json";
    private readonly ScriptedPulumi pulumi = new();

    public ApplyTests()
    {
        Project.CopyFrom(Checkout.Fixture("engine"));
        pulumi.Answer("preview", Project.Read("1-preview.json"));
        pulumi.Answer("up", Project.Read("2-up.txt"));
        pulumi.Answer("stack", Project.Read("3-export.json"));
        pulumi.HasAdopted("prod");
    }

    protected override Shell Shell => pulumi.In(base.Shell);

    private string[] Commands =>
        [.. pulumi.Calls.Select(call => call.Split(' ')[0]).Where(command => command is "preview" or "up")];

    public override void Dispose()
    {
        pulumi.Dispose();
        base.Dispose();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void One_command_previews_asks_imports_by_the_saved_plan_and_finishes(bool isPendingFromVersion1)
    {
        if (!isPendingFromVersion1)
        {
            Directory.Delete(Project.At("config"), recursive: true);
            Project.Write("Pulumi.prod.yaml", "config:\n");
        }

        var outcome = (Shell with { Input = "yes\n"u8.ToArray() }).Sgctl(Command).Expect();
        Assert.Equal(["preview", "up"], Commands);
        Assert.Contains(pulumi.Calls, call =>
            Regex.IsMatch(call, "^up --yes --skip-preview --plan .* --stack prod .*skip=true$")
        );
        Assert.Contains("Import 9 resources into the stack prod, with no write to AWS?", outcome.Errors);
        Assert.Contains("= 9 imported", outcome.Errors);
        Assert.Contains("  2. Edit the Terraform code", outcome.Output);
        Assert.DoesNotContain("pending", Project.Read(Imports));

        Assert.Contains("--terraform-plan", Sgctl(Command).Expect().Output);
        Assert.Equal(2, Commands.Length);
    }

    [Theory]
    [InlineData("no\n", 1, "nothing was imported")]
    [InlineData("", 2, "--yes")]
    public void Nothing_is_imported_without_a_yes(string answer, int exitCode, string text)
    {
        Assert.Contains(
            text,
            (Shell with { Input = Encoding.UTF8.GetBytes(answer) }).Sgctl(Command).Expect(exitCode).Errors
        );
        Assert.Equal(["preview"], Commands);
    }

    [Fact]
    public void A_preview_that_would_write_to_EC2_stops_at_the_gate()
    {
        pulumi.Answer("preview", Project.Read("4-preview-after-finish.json"));
        Assert.Contains("cutover", Sgctl($"{Command} --yes --json").Expect(1).Json.Pluck("blockers", "kind"));
        Assert.Equal(["preview"], Commands);
    }

    [Fact]
    public void Checkpoints_stay_where_the_plan_creates_anything()
    {
        var preview = JsonNode.Parse(Project.Read("1-preview.json"));
        preview["steps"]
            .AsArray()
            .Add(
                JsonNode.Parse(
                    """{"op":"create","urn":"urn:pulumi:prod::security-groups::aws:iam/x:Role::r","newState":{}}"""
                )
            );
        pulumi.Answer("preview", preview.ToJsonString());
        Sgctl($"{Command} --yes").Expect();
        Assert.DoesNotContain(pulumi.Calls, call => call.EndsWith("skip=true", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("cat up-refused-by-the-plan.txt; exit 255", "refused the saved plan")]
    // A background job ignores SIGINT, and so do its children.
    [InlineData("kill -INT $PPID; kill -TERM $PPID; sleep 1; exit 255", "was interrupted")]
    [InlineData(
        "echo 'error: the stack is currently locked by 1 lock(s).\n  a.json: created by ci' >&2; exit 255",
        "(a.json: created by ci). If no other deployment is running, as after a kill, run 'pulumi cancel --stack prod'"
    )]
    public void After_a_failure_the_same_command_goes_on(string failure, string text)
    {
        pulumi.Answer("up", "", failure);
        Assert.Contains(text, (Shell with { NeedsProcess = true }).Sgctl($"{Command} --yes").Expect(1).Errors);
        Assert.Contains("pending", Project.Read(Imports));

        pulumi.Answer("up", Project.Read("2-up.txt"));
        Assert.True((bool)Sgctl($"{Command} --yes --json").Expect().Json["finished"]);
        Assert.Equal(["preview", "up", "preview", "up"], Commands);
    }

    [Fact]
    public void A_blocked_import_takes_its_files_back()
    {
        Directory.Delete(Project.At("config"), recursive: true);
        Project.Write("Pulumi.prod.yaml", "config:\n");
        pulumi.Answer("preview", Project.Read("4-preview-after-finish.json"));
        Assert.Contains("files are as they were", Sgctl($"{Command} --yes").Expect(1).Output);
        Assert.Equal("config:\n", Project.Read("Pulumi.prod.yaml"));
        Assert.False(File.Exists(Project.At(Imports)));
    }

    [Fact]
    public void A_Pulumi_that_is_too_old_is_refused()
    {
        Project.Replace("Pulumi.yaml", "3.252", "3.300");
        Refuses("deploy --stack prod --yes", "SG114", "this one is 'v3.259.0'");
    }
}
