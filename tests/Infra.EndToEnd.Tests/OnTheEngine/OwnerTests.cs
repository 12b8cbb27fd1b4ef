namespace Infra.EndToEnd.Tests.OnTheEngine;

/// <summary>A deployment takes nothing that is another stack's.</summary>
public sealed class OwnerTests : EngineTest
{
    public OwnerTests() => Deploy();

    private void AddProject(string folder, string name, string settings, string rules)
    {
        Project.Write($"{folder}/Pulumi.yaml", Project.Read("Pulumi.yaml").Replace("security-groups\n", $"{name}\n"));
        Project.Write($"{folder}/{StackFile}", $"config:\n  aws:region: us-east-1\n{settings}");
        Project.Write($"{folder}/rules.csv", rules);
    }

    [EngineFact]
    public void A_second_project_of_the_same_name_is_told_to_take_another()
    {
        const string Settings =
            "  security-groups:ruleFiles: [rules.csv]\n  security-groups:vpc: {cidr: 10.10.0.0/16}\n";
        Shell.Git("init");
        foreach (string rules in new[] { Rules.Replace("0.0.0.0/0", "192.0.2.0/24"), Rules.Replace("db", "cache") })
        {
            AddProject("b", "security-groups", Settings, rules);
            var blocker = Assert.Single(Shell.Sgctl("deploy --project b --yes --json").Expect(1).Json.Each("blockers"));
            Assert.Equal("project", $"{blocker["kind"]}");
            Assert.DoesNotContain("protect", $"{blocker}");
        }

        Assert.Empty(Writes.Take());
        AddProject("b", "b", Settings.Replace("/16", "/16, name: b-dev"), Rules);
        Shell.Sgctl("deploy --project b --yes").Expect();
        Assert.DoesNotContain("Revoke ingress", Writes.Take());
        Shell.Sgctl("verify").Expect();
    }

    [EngineFact]
    public void On_another_backend_the_stack_is_not_created_anew()
    {
        using var other = new TempFolder();
        var shell = Engine.In(other, Writes.Endpoint) with { Folder = Project.Path };
        Assert.Equal(["backend"], shell.Sgctl("deploy --yes --json").Expect(1).Json.Pluck("blockers", "kind"));
        Assert.Equal("[]", shell.Run("pulumi", "stack", "ls", "--json").Output.Trim());
        Assert.Empty(Writes.Take());
    }

    [EngineFact]
    public async Task A_group_moves_to_another_stack_as_the_manual_says()
    {
        var (before, db) = (await OwnRules(), await GroupId("db-dev"));
        AddProject("data", "data", "", "");
        string adopt = $"adopt --project data --group-id {db} --apply --yes";
        string refusal = $"{Shell.Sgctl($"{adopt} --json").Expect(2).Json["diagnostics"][0]["message"]}";
        Assert.Contains("security-groups/dev", refusal);

        Project.Write("rules.csv", string.Join('\n', Rules.Split('\n')[..3]).Replace("db", db));
        Follow(refusal);
        Assert.Empty(Deploy());
        Shell.Sgctl(adopt).Expect();
        Assert.Empty(Writes.Take());
        Assert.Equal(before, await OwnRules());
        Shell.Sgctl("verify --project data").Expect();
    }
}
