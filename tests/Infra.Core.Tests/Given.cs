using System.Text;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Microsoft.Extensions.FileSystemGlobbing.Abstractions;

namespace Infra.Core.Tests;

/// <summary>Plans small inputs, and reads the results.</summary>
internal static class Given
{
    public const string Head = "group,type,protocol,port,source\n";

    public static PlanResult Bytes(byte[] content, string name = "rules.csv", params Finding[] findings)
    {
        var spec = new StackSpec("dev", new OneFile(content)) { RuleFiles = { name }, RulesPerGroup = 1000 };
        return Planner.Plan(spec, findings, new DateOnly(2030, 6, 15));
    }

    public static PlanResult Source(byte[] content, RuleSource source) =>
        Planner.Plan(new StackSpec("dev", new OneFile(content)) { RuleSources = { source } }, []);

    public static PlanResult Named(string name, string text) => Bytes(Encoding.UTF8.GetBytes(text), name);

    public static PlanResult Csv(string text, params Finding[] findings) =>
        Bytes(Encoding.UTF8.GetBytes(text), findings: findings);

    /// <summary>Rows of group, type, protocol, port and source.</summary>
    public static PlanResult Table(params string[] rows) => Csv(Head + string.Join('\n', rows));

    public static PlanResult Stack(string settings, string rules = null, params Finding[] findings)
    {
        using var project = TempFolder.Project(settings, rules);
        return Load(project, findings);
    }

    public static PlanResult Load(TempFolder project, params Finding[] findings) =>
        Planner.Plan(StackLoader.Load(project.Path, "dev"), findings);

    public static Plan Valid(this PlanResult result)
    {
        Assert.True(result.Plan is not null, string.Join('\n', result.Diagnostics));
        return result.Plan;
    }

    public static string[] Lines(this PlanResult result) =>
        Listing.Sorted(
            result
                .Valid()
                .Rules.Select(r => r.Rule)
                .Select(r =>
                    Listing.Line(
                        r.Group,
                        r.Direction.Name(),
                        $"{r.Service.Protocol}",
                        r.Service.FromPort,
                        r.Service.ToPort,
                        r.Peer.Value
                    )
                )
        );

    public static string[] Names(this PlanResult result) => [.. result.Valid().Rules.Select(rule => rule.Resource)];

    /// <summary>Asserts that there is no plan and exactly one error, with this code, line and text.</summary>
    public static Diagnostic Fails(this PlanResult result, string code, int? line, string text = "")
    {
        Assert.Null(result.Plan);
        var error = Assert.Single(result.Diagnostics, diagnostic => diagnostic.Severity == Severity.Error);
        Assert.Equal((code, line), (error.Code, error.Location?.Line));
        Assert.Contains(text, error.Message);
        return error;
    }

    public static Diagnostic[] With(this PlanResult result, string code) =>
        [.. result.Diagnostics.Where(diagnostic => diagnostic.Code == code)];

    private sealed class OneFile(byte[] content) : ProjectFiles(".")
    {
        public override bool Exists(string path) => true;

        public override byte[] Read(string path, int maxBytes) => content;

        protected override DirectoryInfoBase Folder(string fullPath) => throw new NotSupportedException();
    }
}
