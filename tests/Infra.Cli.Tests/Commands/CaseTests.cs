using System.Globalization;
using System.Text.RegularExpressions;

namespace Infra.Cli.Tests.Commands;

/// <summary>
/// Runs the folders of <c>fixtures/cases</c>. The first line of <c>expected.txt</c> is the command. Then comes
/// <c>exit N</c>, <c>quiet</c>, the rules, or <c>error LINE</c> or <c>warning LINE</c> with the words that the message
/// has in brackets, and a <c>!</c> before those that it must not have. <c>messages.txt</c> has each message in full.
/// The cases of usage and add have tests of their own.
/// </summary>
public partial class CaseTests
{
    public static TheoryData<string> Cases =>
        [
            .. Directory
                .GetFiles(Repository.Fixture("cases"), "expected.txt", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Repository.Fixture("cases"), Path.GetDirectoryName(path)))
                .Where(name => !Regex.IsMatch(name, "^(usage|add)")),
        ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Each_case_gives_its_expected_result(string name)
    {
        string folder = Repository.Fixture($"cases/{name}");
        string[] lines = File.ReadAllLines(Path.Combine(folder, "expected.txt"));
        string[] words =
        [
            .. Word()
                .Matches(lines[0])
                .Skip(2)
                .Select(word => word.Value.Replace("'", "").Replace("\"", ""))
                .Where(word => word != "--json"),
        ];
        var outcome = new Shell(folder).Sgctl(words[0], [.. words[1..], "--json"]);
        var diagnostics = outcome
            .Json.Each("diagnostics")
            .Where(d => $"{d["code"]}" is not ("SG006" or "SG029"))
            .ToList();
        if (diagnostics.Count > 0 || File.Exists(Path.Combine(folder, "messages.txt")))
        {
            ManualPage.Is(
                $"tests/fixtures/cases/{name}/messages.txt",
                string.Concat(
                    diagnostics.Select(d => $"{d["file"]}:{d["line"]}: {d["severity"]} {d["code"]}: {d["message"]}\n")
                )
            );
        }

        switch (lines[1].Split(' '))
        {
            case ["exit", var code, ..]:
                outcome.Expect(int.Parse(code, CultureInfo.InvariantCulture));
                break;
            case ["quiet", ..]:
                outcome.Expect();
                Assert.Empty(diagnostics);
                break;
            case [("error" or "warning") and var severity, var line, ..]:
                outcome.Expect(severity == "error" ? 2 : 0);
                var marked = Bracketed().Matches(lines[1]).Select(word => word.Groups[1].Value).ToList();
                Assert.Contains(diagnostics, d =>
                    $"{d["severity"]}" == severity
                    && (line == "any" || $"{d["line"]}" == line)
                    && marked.TrueForAll(word =>
                        $"{d["message"]}".Contains(word.TrimStart('!'), StringComparison.OrdinalIgnoreCase)
                        != word.StartsWith('!')
                    )
                );
                break;
            default:
                Assert.Equal(Listing.Sorted(lines[1..]), Listing.Of(outcome.Expect().Json));
                break;
        }
    }

    [Theory]
    [InlineData("attached-group-removed", "attached", "eni-3d5fec408f73ea4e8")]
    [InlineData("cutover-would-write", "cutover", "sgctl verify")]
    [InlineData("key-changed-without-renamed-from", "preview", "renamedFrom")]
    [InlineData("new-row-is-a-live-stray", "duplicate", "sgctl adopt --group-id sg-")]
    [InlineData(
        "same-rule-under-a-new-name",
        "duplicate",
        "2222-@vpn' edge-ingress-tcp-2222-192.0.2.128/25 --stack dev"
    )]
    [InlineData("../blind-gate/aws-list-weight", "quota", "78 IPv4 ingress rules")]
    [InlineData("../blind-gate/exclusive-revokes-a-stray", "exclusive", "sgctl deploy --refresh")]
    [InlineData("../blind-gate/gate-reads-another-account", "account", "cannot tell")]
    [InlineData("../blind-gate/list-entry-description", "gap", "new key")]
    [InlineData("../blind-gate/stale-preview", "stale", "alb-egress-tcp-8080-web")]
    [InlineData("strays-fill-the-quota", "quota", "61 IPv4 ingress rules")]
    public void The_gate_stops_for_the_true_reason_and_gives_the_way_out(string name, string kind, string text)
    {
        string folder = Repository.Fixture($"cases/gate/{name}");
        string command = File.ReadLines(Path.Combine(folder, "expected.txt")).First()["$ sgctl ".Length..];
        var blocker = new Shell(folder).Sgctl($"{command} --json").Expect(1).Json["blockers"][0];
        Assert.Equal(kind, $"{blocker["kind"]}");
        Assert.Contains(text, $"{blocker["message"]} {blocker["fix"]}");
    }

    [GeneratedRegex("""('[^']*'|"[^"]*"|\S)+""")]
    private static partial Regex Word();

    [GeneratedRegex(@"\[(.*?)\]")]
    private static partial Regex Bracketed();
}
