using System.CommandLine;
using Infra.Cli.Inputs;
using Infra.Cli.Output;
using Infra.Stacks.Writing;
using Infra.Terraform.Adoption;

namespace Infra.Cli.Commands;

internal sealed class ConvertCommand : SgctlCommand
{
    private readonly Argument<string> file;
    private readonly Option<bool> merge;

    public ConvertCommand()
        : base(
            "convert",
            "Print the rules of a Terraform state or an EC2 describe output as CSV. Needs no account.",
            "sgctl convert terraform.tfstate > rules.csv"
        )
    {
        file = AddArgument("FILE", "The state or the describe output; - for standard input");
        merge = this.AddOption<bool>("--merge", null, "Write lists of ports and peers, as 'adopt' does");
    }

    public override string[] ListsOnFailure => ["rules"];

    protected override int Run(ParseResult parsed, Reply reply)
    {
        var (bytes, name) = parsed.Session.Read(parsed.GetRequiredValue(file), reply.Diagnostics);
        var named = Conversion.Rows(bytes, name, reply.Diagnostics, shortKeys: parsed.GetValue(merge));
        var rows = named.ConvertAll(rule => rule.Spec);
        if (rows.Count == 0)
        {
            reply.Diagnostics.Warn(Codes.NoRules, new Location(name), "the file has no security group rules");
        }

        string csv = parsed.GetValue(merge) ? MergedRows.Write(named) : RuleCsv.Write(rows);
        return reply.Send(
            Reply.Fine,
            new ConvertJson(
                rows.OrderBy(row => row.Rule.ToString(), StringComparer.Ordinal)
                    .Select(row => new JsonFields(RowJson.Of(row.Rule), new LabelsJson(row.Name, row.Description))),
                csv
            ),
            text => text.Write(csv)
        );
    }
}
