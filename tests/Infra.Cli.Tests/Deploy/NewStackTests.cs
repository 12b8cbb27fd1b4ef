using System.Text.Json.Nodes;

namespace Infra.Cli.Tests.Deploy;

public sealed class NewStackTests : DeploymentTest
{
    private const string Passphrase = "PULUMI_CONFIG_PASSPHRASE",
        Key = "awskms://alias/pulumi?region=us-east-1";

    [Theory]
    [InlineData("secretsprovider: " + Key, "file://~", "", Key)]
    [InlineData("secretsprovider: " + Key, "https://app.pulumi.com/me", "", Key)]
    [InlineData("encryptionsalt: v1:salt", "https://app.pulumi.com/me", "test", "passphrase")]
    [InlineData("", "https://app.pulumi.com/me", "", "default")]
    [InlineData("", "s3://state", "test", "default")]
    public void A_stack_is_created_with_its_files_provider(string line, string backend, string phrase, string provider)
    {
        Append(StackFile, line);
        (Pulumi.Backend, Variables[Passphrase]) = (backend, phrase);
        Deploy();
        Assert.Contains($"--secrets-provider={provider} ", Assert.Single(Calls("stack init")));
    }

    [Theory]
    [InlineData("", "s3://state", "", null)]
    [InlineData("", "s3://state", null, null)]
    [InlineData("", "s3://state", null, " \n")]
    [InlineData("", "s3://state", "", "Pulumi would take the empty variable")]
    [InlineData("secretsprovider: passphrase", "https://app.pulumi.com/me", "", null)]
    public void No_stack_is_created_with_an_empty_passphrase(string line, string backend, string? phrase, string? file)
    {
        Append(StackFile, line);
        Pulumi.Backend = backend;
        Variables.Remove(Passphrase);
        if (phrase is not null)
        {
            Variables[Passphrase] = phrase;
        }

        if (file is not null)
        {
            Variables[Passphrase + "_FILE"] = Project.Write("phrase", file);
        }

        Assert.Contains("that is empty or not set", Sgctl("deploy --all --yes").Expect(1).Errors);
        Assert.Empty(Calls("stack init"));
    }

    [Fact]
    public void A_stack_that_exists_opens_with_an_empty_passphrase()
    {
        Variables.Remove(Passphrase);
        Variables[Passphrase + "_FILE"] = Project.Write("phrase", "test\n");
        Deploy();
        Variables[Passphrase] = "";
        Append("rules.csv", "web,ingress,tcp,80,10.0.0.0/8,");
        Assert.Equal(["+ web-dev ingress 80 10.0.0.0/8"], Deploy());
    }

    [Theory]
    [InlineData("--yes", 1)]
    [InlineData("--dry-run", 0)]
    public void The_selected_stack_stays_selected(string option, int stacksMade)
    {
        Project.Write("Pulumi.prod.yaml", Project.Read(StackFile));
        Deploy("--stack dev");
        Assert.Null(Pulumi.Selected);
        Pulumi.Selected = "security-groups/dev";
        Sgctl($"deploy --all --stack prod {option}").Expect();
        Assert.Equal(1 + stacksMade, Pulumi.Stacks.Count);
        Assert.Equal("security-groups/dev", Pulumi.Selected);
    }

    [Fact]
    public void A_stack_that_someone_else_has_just_created_is_not_removed()
    {
        Pulumi.Failure = call =>
        {
            if (call.Contains("stack init"))
            {
                Pulumi.Stacks["security-groups/dev"] = new("security-groups", "dev", Ec2, Pulumi.Writes);
            }

            return null;
        };
        Sgctl("deploy --all --dry-run").Expect();
        Assert.Single(Pulumi.Stacks);
    }

    [Fact]
    public void A_dry_run_leaves_the_stacks_file_as_it_was_and_keeps_an_edit_of_the_meantime()
    {
        string before = Project.Read(StackFile);
        Sgctl("deploy --all --dry-run").Expect();
        Assert.Equal(before, Project.Read(StackFile));

        Pulumi.Failure = call =>
        {
            Append(StackFile, call.Contains("preview") ? "# Mine" : "");
            return null;
        };
        Sgctl("deploy --all --dry-run").Expect();
        Assert.Contains("# Mine", Project.Read(StackFile));
    }

    [Fact]
    public void A_reader_is_told_that_a_dry_run_of_a_new_stack_writes_to_the_backend()
    {
        Pulumi.Failure = call => call.Contains("stack init") ? "AccessDenied" : null;
        string errors = Sgctl("deploy --all --dry-run").Expect(1).Errors;
        Assert.Contains("AccessDenied", errors);
        Assert.Contains("even a dry run of a new one needs the right to write to the backend", errors);
    }

    [Fact]
    public void Adopting_reads_only_the_stacks_that_can_hold_the_group()
    {
        Project.Write("Pulumi.eu.yaml", Project.Read(StackFile).Replace("us-east-1", "eu-west-1"));
        foreach (var (name, size) in new[] { ("security-groups/eu", 9), ("dns/dev", 2), ("shop/dev", 3) })
        {
            Pulumi.Stacks[name] = new("other", "dev", Ec2, Pulumi.Writes);
            Pulumi.Stacks[name]
                .Resources.AddRange(
                    Enumerable.Repeat(new JsonObject { ["urn"] = "urn:pulumi:dev::other::a:b:C::d" }, size)
                );
        }

        var outcome = Sgctl($"adopt --stack dev --group-id {Ec2.AddGroup("old").Id} --dry-run").Expect();
        Assert.Contains("--stack shop/dev ", Assert.Single(Calls("stack export")));
        Assert.Contains("Reading 1 stack of the backend", outcome.Errors);
    }
}
