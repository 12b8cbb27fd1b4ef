using PuppeteerSharp;

namespace Infra.EndToEnd.Tests;

public class BrowserTests
{
    private static readonly string Browser = Environment.GetEnvironmentVariable("SGCTL_TEST_BROWSER")
        ?? Shell.Find("chromium")
        ?? Shell.Find("google-chrome");

    [BrowserFact]
    public async Task A_crowded_report_opens_with_the_matrix_which_shows_use_and_follows_the_selection()
    {
        using var project = TempFolder.Project();
        UsageExample.CopyTo(project);
        File.AppendAllLines(
            project.At("config/dev.csv"),
            Enumerable.Range(0, 297).Select(n => $"g{n},ingress,tcp,443,g{(n + 1) % 297} 0.0.0.0/0,")
        );
        new Shell(project.Path)
            .Sgctl("report --out report.html --live ec2.json --flow-logs logs --min-days 0")
            .Expect();

        // Chromium does not start as root with its sandbox.
        string[] arguments =
        [
            "--disable-gpu",
            "--disable-quic",
            "--disable-component-update",
            .. Environment.IsPrivilegedProcess ? new[] { "--no-sandbox" } : [],
        ];
        await using var browser = await Puppeteer.LaunchAsync(
            new()
            {
                ExecutablePath = Browser,
                Args = arguments,
                Timeout = 120_000,
            }
        );
        var page = await browser.NewPageAsync();
        var errors = new List<string>();
        page.PageError += (_, error) => errors.Add(error.Message);
        await page.GoToAsync(new Uri(project.At("report.html")).AbsoluteUri);
        Task<string[]> Cells() =>
            page.EvaluateExpressionAsync<string[]>(
                "[...document.querySelectorAll('details[open] #matrix td[title]')].map(cell => cell.title)"
            );
        Assert.Equal((297 * 2) + 8, (await Cells()).Length);

        await page.ClickAsync("#matrix th[scope=row] button");
        Assert.Equal(
            [
                "(internet) → alb: tcp/443 (0.0.0.0/0), used",
                "(other peers) → alb: tcp/80 (198.51.100.0/24, 203.0.113.8/32), unused",
                "alb → web: tcp/8080, used",
            ],
            await Cells()
        );
        await page.TypeAsync("#filter", "unused");
        Assert.Single(await Cells());
        Assert.Equal(
            "2 of 609 rules, in alb",
            await page.EvaluateExpressionAsync<string>("document.getElementById('count').textContent")
        );
        Assert.Empty(errors);
    }

    private sealed class BrowserFactAttribute : FactAttribute
    {
        public BrowserFactAttribute() =>
            Skip = Browser is null ? "Needs chromium or google-chrome on PATH, or SGCTL_TEST_BROWSER." : null;
    }
}
