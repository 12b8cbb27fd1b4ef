using System.CommandLine;
using Infra.Cli.Output;
using Infra.Operations.Writing;

namespace Infra.Cli.Commands;

internal sealed class InitCommand : SgctlCommand
{
    private static readonly string[] Paths =
    [
        "Pulumi.yaml",
        "Pulumi.dev.yaml",
        "Pulumi.prod.yaml",
        "config/rules.csv",
        "infra/Infra.csproj",
        "infra/Program.cs",
        "infra/.gitignore",
        "packages/README.md",
    ];

    private readonly Argument<string> folder;

    public InitCommand()
        : base("init", "Write a new project. It overwrites nothing.", "sgctl init my-groups") =>
        folder = AddArgument("DIR", "The project's folder, which need not exist");

    protected override int Run(ParseResult parsed, Reply reply)
    {
        string root = parsed.GetRequiredValue(folder) is { Length: > 0 } given ? given : throw Misuse("name a folder");
        var files = new FileChanges(root);
        bool wasKilled = WriteJournal.Recover(root);
        bool IsOwn(string path) =>
            wasKilled
            && Paths.Contains(path)
            && files.Exists(path)
            && File.ReadAllText(files.FullPath(path)) == Template(path);
        foreach (
            string path in Paths.Append("Pulumi.yml").Where(path => Path.Exists(files.FullPath(path)) && !IsOwn(path))
        )
        {
            reply.Diagnostics.Error(
                Codes.FileAccess,
                new Location(Path.Combine(root, path)),
                "this exists, so nothing was written: choose another folder"
            );
        }

        if (reply.Diagnostics.HasErrors)
        {
            return reply.Fail();
        }

        foreach (string path in Paths)
        {
            files.Write(path, Template(path));
        }

        files.Commit();
        string packages = Shell.Quote(files.FullPath("packages"));
        return reply.Send(
            Reply.Fine,
            json => json.WriteTexts("files", files.Paths),
            text =>
                text.WriteLine(
                    $"""
                    Wrote a project with the stacks dev and prod. Its rules are in config/rules.csv. See them now:
                      sgctl preview --project {Shell.Quote(root)} --stack dev

                    'pulumi up' also needs Pulumi 3.252 or later, AWS credentials, and the two libraries, which are on
                    no public feed. Pack them in a clone of sgctl's repository:
                      dotnet pack infra/Infra.Core -o {packages}
                      dotnet pack infra/Infra.Components -o {packages}
                    Then, in the new project:
                      pulumi stack init dev
                      pulumi up --stack dev
                    """
                )
        );
    }

    private static string Template(string path) =>
        Embedded
            .Text($"{Path.GetFileName(path).TrimStart('.')}.txt")
            .Replace(
                "@VERSION@",
                typeof(InitCommand).Assembly.GetName().Version!.ToString(3),
                StringComparison.Ordinal
            );
}
