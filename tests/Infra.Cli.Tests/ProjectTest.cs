namespace Infra.Cli.Tests;

/// <summary>Gives each test a project of its own, and runs sgctl in it.</summary>
public abstract class ProjectTest : IDisposable
{
    protected const string Head = "group,type,protocol,port,source,description\n";

    protected TempFolder Project { get; } = TempFolder.Project();

    protected virtual Shell Shell => new(Project.Path);

    public virtual void Dispose()
    {
        Project.Dispose();
        GC.SuppressFinalize(this);
    }

    protected Outcome Sgctl(string words, params string[] more) => Shell.Sgctl(words, more);

    /// <summary>Asserts that a command is refused with one error, and changes no file.</summary>
    protected void Refuses(string words, string code, string text, int exitCode = 2, Shell shell = null)
    {
        string[] before = Project.Snapshot();
        var json = (shell ?? Shell).Sgctl($"{words} --json").Expect(exitCode).Json;
        var error = Assert.Single(json.Each("diagnostics"), diagnostic => $"{diagnostic["severity"]}" == "error");
        Assert.Contains(text, $"{error["message"]}");
        Assert.Equal(code, $"{error["code"]}");
        Assert.Equal(before, Project.Snapshot());
    }
}
