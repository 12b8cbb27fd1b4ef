namespace Infra.EndToEnd.Tests.OnTheEngine;

/// <summary>Something happens while a deployment runs.</summary>
public sealed class InterruptionTests : EngineTest
{
    private void AddRows(int count)
    {
        for (int i = 0; i < count; i++)
        {
            AddRow($"db,ingress,tcp,{1000 + i},192.0.2.0/24,");
        }
    }

    [EngineFact]
    public void A_request_to_stop_reaches_Pulumi_which_saves_its_state()
    {
        Deploy();
        AddRows(40);
        using var process = Shell.Start("dotnet", Shell.Tool, "deploy", "--yes");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        Writes.OnWrite = _ =>
        {
            Writes.OnWrite = _ => Thread.Sleep(100);
            Shell.Run("sh", "-c", $"kill -TERM {process.Id}");
        };
        process.WaitForExit();
        Writes.OnWrite = _ => { };
        string[] first = Writes.Take();
        Assert.Equal(1, process.ExitCode);
        Assert.InRange(first.Length, 1, 30);
        Assert.Null(Pulumi("stack export").Json["deployment"]["pending_operations"]);
        Assert.Equal(40, first.Length + Deploy().Length);
    }

    [EngineFact]
    public async Task A_step_that_fails_is_named_and_the_old_rule_stays_whatever_the_environment_says()
    {
        Deploy();
        AddRows(30);
        Project.Replace("rules.csv", "db,egress,tcp,53,10.0.0.0/8,\n", "");
        var shell = Shell with { Variables = new(Shell.Variables) { ["PULUMI_CONTINUE_ON_ERROR"] = "true" } };
        var outcome = (await BeforeUp(() => AddStray("db-dev", 1003), "deploy --yes", shell)).Expect(1);
        Assert.Matches("error SG114: .*db-ingress-tcp-1003.*InvalidPermission.Duplicate", outcome.Errors);
        Assert.Contains("runs without PULUMI_CONTINUE_ON_ERROR", outcome.Errors);
        Assert.DoesNotContain("none were seen", outcome.Errors);
        Assert.DoesNotContain("Revoke egress", Writes.Take());
    }

    [EngineFact]
    public async Task An_edit_during_the_run_is_blamed_on_its_file()
    {
        Deploy();
        AddRows(1);
        var outcome = await BeforeUp(() => Task.Run(() => AddRow("db,ingress,tcp,22,0.0.0.0/0,")), "deploy --yes");
        Assert.Contains("rules.csv was edited after the preview", outcome.Expect(1).Errors);
        Assert.DoesNotContain("Authorize ingress 22", Writes.Take());
    }

    [EngineFact]
    public async Task Exclusive_looks_again_before_it_runs_and_says_what_it_revoked_after_that()
    {
        Set("exclusive", "true", createsStack: true);
        Deploy();
        AddRows(1);
        using (var process = Shell.Start("dotnet", Shell.Tool, "deploy"))
        {
            while (!process.StandardOutput.ReadLine().Contains("none is closed")) { }

            await AddStray("db-dev", 22);
            process.StandardInput.WriteLine("yes");
            Assert.Contains("would revoke the stray", await process.StandardOutput.ReadToEndAsync());
            Assert.Empty(Writes.Take());
        }

        AddRow("db,ingress,tcp,22,192.0.2.0/24,By hand");
        var json = (await BeforeUp(() => AddStray("db-dev", 23), "deploy --yes --json")).Expect(1).Json;
        Assert.Equal(["23"], json.Pluck("revoked", "fromPort"));
    }

    [EngineFact]
    public async Task Credentials_may_differ_between_the_preview_and_the_run()
    {
        Set("aws:token", "first", createsStack: true);
        Set("aws:accessKey", "test");
        Set("aws:secretKey", "test");
        Pulumi("config set aws:allowedAccountIds", "[\"123456789012\"]").Expect();
        foreach (string token in new[] { "second", "third" })
        {
            AddRow($"db,ingress,tcp,{token.Length},192.0.2.0/24,");
            (await BeforeUp(() => Task.Run(() => Set("aws:token", token)), "deploy --yes")).Expect();
        }

        Shell.Sgctl("verify").Expect();
    }

    [EngineFact]
    public void A_local_backend_says_what_it_lacks_and_what_a_kill_has_left()
    {
        var shell = Shell with { Variables = new(Shell.Variables) };
        shell.Variables.Remove("PULUMI_CONFIG_PASSPHRASE");
        Assert.Contains("set PULUMI_CONFIG_PASSPHRASE", shell.Sgctl("deploy --yes").Errors);
        Deploy();

        Project.Write(".state/.pulumi/stacks/security-groups/dev.json.attrs", "");
        string advice = Shell.Sgctl("deploy --yes").Expect(2).Errors;
        Follow(advice[..advice.IndexOf(" and then", StringComparison.Ordinal)]);
        Assert.Empty(Deploy());
    }
}
