using System.Text.RegularExpressions;

namespace Infra.EndToEnd.Tests.OnTheEngine;

/// <summary>Follows the guides with the commands that need an account, too.</summary>
public sealed class GuideTests : EngineTest
{
    // Moto forgets the description of a rule that names a group, which 'verify' reports.
    [EngineFact]
    public void Getting_started_shows_what_deploying_prints() =>
        Assert.Equal(
            12,
            new Walkthrough(Project.Path, command => command.Contains("verify") ? null : InNewProject()).Follow(
                "docs/getting-started.md"
            )
        );

    [EngineFact]
    public void Many_stacks_shows_what_deploying_both_prints()
    {
        Shell WithTheBuiltProgram(string command)
        {
            foreach (string name in new[] { "billing", "orders" })
            {
                string text = Project.Read("Pulumi.yaml").Replace("security-groups", name);
                Project.Write($"teams/{name}/Pulumi.yaml", text);
            }

            return Shell;
        }

        string folder = Directory.CreateDirectory(Project.At("teams")).FullName;
        Assert.Equal(21, new Walkthrough(folder, WithTheBuiltProgram).Follow("docs/many-stacks.md"));
    }

    [EngineFact]
    public void Rules_in_CSharp_shows_a_failing_test_a_diff_and_plain_pulumi_up()
    {
        Shell WithAnyVersion(string command)
        {
            Project.Write("shop/Pulumi.yaml", Project.Read("shop/Pulumi.yaml").Replace("\nrequiredPulumi", "\n#"));
            return Shell;
        }

        var guide = new Walkthrough(Project.Path, WithAnyVersion) { RunsPrograms = true };
        Assert.Equal(8, guide.Follow("docs/components.md"));
        Assert.Contains("Authorize egress 5432", Writes.Take());

        // The manual's policy of least rights leaves out instances.
        Writes.Actions.Clear();
    }

    [MotoFact(needsPulumi: true)]
    public void Leaving_Terraform_shows_what_the_two_commands_print()
    {
        Project.CopyFrom(Checkout.At("docs/examples/network"), "network");
        var module = Module("network");
        module.Run("apply", "-auto-approve");
        Project.CopyFrom(Checkout.At("docs/examples/shop"), "shop");
        var shop = Module("shop");
        foreach (string name in new[] { "prod", "dev" })
        {
            shop.Run("workspace", "new", name);
            shop.Run("apply", "-auto-approve");
        }

        Writes.Take();
        Assert.Equal(8, new Walkthrough(Project.Path, _ => InNewProject()).Follow("docs/cutover.md"));
        Assert.Empty(Writes.Take());
        Assert.Empty(module.Changes());
    }

    // The shell has no endpoint and no backend, so the guide's own variables must give them.
    [MotoFact(needsPulumi: true)]
    public async Task Trying_it_deploys_and_adopts_against_moto()
    {
        Project.CopyFrom(Checkout.At("docs/examples/network"), "clone/docs/examples/network");
        Shell WithAnyVersion(string command)
        {
            const string Settings = "trial/my-groups/Pulumi.yaml";
            if (File.Exists(Project.At(Settings)))
            {
                Project.Write(Settings, Project.Read(Settings).Replace("\nrequiredPulumi", "\n#"));
            }

            string offline = $"-plugin-dir={TerraformModule.PluginFolder}";
            return new(Project.Path) { Variables = { ["TF_CLI_ARGS_init"] = offline } };
        }

        string OnThisMoto(string command) =>
            command.StartsWith("moto_server ", StringComparison.Ordinal)
                ? "true"
                : command.Replace("http://127.0.0.1:5000", Endpoint);
        var guide = new Walkthrough(Project.At("clone"), WithAnyVersion) { RunsPrograms = true, Adapt = OnThisMoto };
        Assert.Equal(12, guide.Follow("docs/trying.md"));
        Assert.Contains("api ingress tcp 443 443 10.30.0.0/16", (await OwnRules()).Values);
        Assert.Contains("db-dev ingress tcp 5432 5432 web-dev", (await OwnRules()).Values);
    }

    [EngineFact]
    public void The_CSharp_of_the_README_passes_its_test()
    {
        string[] blocks =
        [
            .. Regex
                .Matches(File.ReadAllText(Checkout.At("README.md")), "(?s)```csharp\n(.*?)```")
                .Select(block => block.Groups[1].Value),
        ];
        var shop = NewProject("shop");
        const string Program = "shop/infra/Network.cs";
        Project.Write(Program, Regex.Replace(Project.Read(Program), "(?s)var args = .*args\\);", blocks[0]));
        Project.Write(
            "shop/tests/NetworkTests.cs",
            $"using Infra.Components;\npublic class T {{ [Xunit.Fact] public async Task Flows() {{ {blocks[1]} }} }}"
        );
        Assert.Matches(@"Passed: +1,", shop.Run("dotnet", "test", "tests", "--disable-build-servers").Expect().Output);
    }

    private Shell InNewProject()
    {
        Project.Write("my-groups/Pulumi.yaml", Project.Read("Pulumi.yaml"));
        return Shell;
    }
}
