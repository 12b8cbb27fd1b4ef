using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Infra.Cli.Tests.Add;

/// <summary>
/// Runs the folders of <c>fixtures/cases</c>. The first line of <c>expected.txt</c> is the command. Then comes
/// <c>exit N</c>, <c>quiet</c> or the rules. Or <c>error LINE</c>, <c>warning LINE</c> or <c>blocked KIND</c>, with the
/// words that the message has in brackets, and a <c>!</c> before those that it must not have. <c>messages.txt</c> has
/// each message in full. The cases of usage and add have tests of their own.
/// </summary>
public partial class CaseTests
{
    public static TheoryData<string> Cases =>
        [
            .. Directory
                .GetFiles(Checkout.Fixture("cases"), "expected.txt", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Checkout.Fixture("cases"), Path.GetDirectoryName(path)))
                .Where(name => !Regex.IsMatch(name, "^(usage|add)")),
        ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Each_case_gives_its_expected_result(string name)
    {
        string folder = Checkout.Fixture($"cases/{name}");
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
                Assert.True(outcome.Json["blockers"] is not JsonArray { Count: > 0 }, "Write 'blocked KIND'.");
                break;
            case ["blocked", var kind, ..]:
                var blocker = outcome.Expect(1).Json["blockers"][0];
                Assert.Equal(kind, $"{blocker["kind"]}");
                Assert.True(HasWords($"{blocker["message"]} {blocker["fix"]}", lines[1]), $"{blocker}");
                break;
            case ["quiet", ..]:
                outcome.Expect();
                Assert.Empty(diagnostics);
                break;
            case [("error" or "warning") and var severity, var line, ..]:
                outcome.Expect(severity == "error" ? 2 : 0);
                Assert.Contains(diagnostics, d =>
                    $"{d["severity"]}" == severity
                    && (line == "any" || $"{d["line"]}" == line)
                    && HasWords($"{d["message"]}", lines[1])
                );
                break;
            default:
                Assert.Equal(Listing.Sorted(lines[1..]), Listing.Of(outcome.Expect().Json));
                break;
        }
    }

    private static bool HasWords(string message, string verdict) =>
        Bracketed()
            .Matches(verdict)
            .Select(match => match.Groups[1].Value)
            .All(word =>
                message.Contains(word.TrimStart('!'), StringComparison.OrdinalIgnoreCase) != word.StartsWith('!')
            );

    [GeneratedRegex("""('[^']*'|"[^"]*"|\S)+""")]
    private static partial Regex Word();

    [GeneratedRegex(@"\[(.*?)\]")]
    private static partial Regex Bracketed();
}
