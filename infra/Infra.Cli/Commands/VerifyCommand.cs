using System.CommandLine;
using System.Text.Json;
using Infra.Cli.Ec2;
using Infra.Cli.Output;
using Infra.Core.Live;
using Infra.Core.Planning;
using Infra.Core.Tables;

namespace Infra.Cli.Commands;

internal sealed class VerifyCommand : StackCommand
{
    private readonly Option<bool> wholeVpc;
    private readonly LiveOptions live;

    public VerifyCommand()
        : base("verify", "Compare the stack with EC2. Exits 1 on any difference.", "sgctl verify --stack prod")
    {
        wholeVpc = AddOption<bool>(
            "--whole-vpc",
            null,
            "Report other groups also in VPCs that the stack did not create"
        );
        live = new LiveOptions(this);
    }

    protected override bool IgnoresPolicy => true;

    protected override int Run(ParseResult parsed, Reply reply, Plan plan)
    {
        var source = live.Open(parsed, plan.Spec.Origin.Region);
        var differences = Drift.Find(plan, source, parsed.GetValue(wholeVpc));
        return reply.Send(
            differences.Count == 0 ? Reply.Fine : Reply.No,
            json => json.WriteList("differences", differences, difference => WriteJson(json, difference)),
            text => WriteText(text, plan, differences, source.Region ?? "EC2")
        );
    }

    private static void WriteJson(Utf8JsonWriter json, Difference difference)
    {
        json.WriteString("kind", difference.Kind);
        json.WriteBoolean("traffic", difference.IsTraffic);
        json.WriteString("message", difference.Message);
        if (difference.Rule is { } rule)
        {
            json.WriteRule(rule);
        }
        else
        {
            json.WriteString("group", difference.Group);
        }

        json.WriteString("liveId", difference.LiveId);
        json.WriteLocation(difference.Location);
        json.WriteString("csvRow", difference.Row);
        json.WriteString("revoke", difference.Revoke);
    }

    private static void WriteText(TextWriter text, Plan plan, List<Difference> differences, string where)
    {
        void List(string title, IEnumerable<string?> lines, string? first = null)
        {
            if (lines.OfType<string>().Select(Wording.Printable).ToList() is { Count: > 0 } all)
            {
                text.WriteLine($"{title}\n{string.Join('\n', all.Prepend(first).OfType<string>())}\n");
            }
        }

        static string Line(Difference d) =>
            $"  {d.Kind,-8}{(d.Rule is null ? $"{d.Group}: " : "")}{d.Message} ({d.Location?.ToString() ?? d.LiveId})";
        List("Traffic differs:", differences.Where(d => d.IsTraffic).Select(Line));
        List(
            "Descriptions, tags or IDs differ, which changes no traffic:",
            differences.Where(d => !d.IsTraffic).Select(Line)
        );
        List(
            "The strays as rows. EC2 refuses to create a rule that it has, so to keep one with no gap, let\n"
                + "'sgctl adopt --group-id ID' write its row and import it:",
            differences.Select(d => d.Row),
            RuleCsv.HeaderLine
        );
        List("To revoke a stray rule:", differences.Select(d => d.Revoke));
        text.WriteLine(
            Wording.Printable(
                differences.Count == 0
                    ? $"{plan.Stack} matches {where}: {Phrases.Totals(plan)}."
                    : $"{plan.Stack} and {where} have {Wording.Count(differences.Count, "difference")}."
            )
        );
    }
}
