using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Tables;

/// <summary>What a rule file holds, whatever its format: tables, or the values of a file of variables.</summary>
internal sealed record FileContent(IEnumerable<PlainTable> Tables, Setting? Values = null)
{
    /// <exception cref="InputException">The file as a whole cannot be used.</exception>
    public static FileContent Read(
        ProjectFiles files,
        string path,
        string? select,
        HeaderScore score,
        DiagnosticBag diagnostics
    )
    {
        byte[] bytes = files.Read(path, Limits.RuleFileBytes);
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..])
        {
            return new(Workbook.Tables(bytes, path, select, score, diagnostics));
        }

        if (bytes is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw new InputException(
                Codes.Syntax,
                "this is an old .xls workbook, or one with a password: save it as .xlsx or CSV",
                new Location(path)
            );
        }

        string text = TextFile.Decode(bytes, path, diagnostics).Normalised;
        string extension = Path.GetExtension(path).ToLowerInvariant();
        if (
            extension
            is not (".tfvars" or ".json" or ".yaml" or ".yml" or ".tf" or ".tofu" or ".tfstate" or ".template")
        )
        {
            return select is not null
                ? throw new InputException(
                    Codes.Setting,
                    "'select' is for workbooks and files of variables: pick the rows of a CSV file with 'where'"
                )
                : new(CsvLines.Table(text, path, score, diagnostics) is { } table ? [table] : []);
        }

        if (bytes.Length > Limits.YamlBytes)
        {
            throw Limits.Exceeded(
                "MiB in a file of variables",
                Limits.YamlBytes >> 20,
                "split it, or use CSV",
                new Location(path)
            );
        }

        if (OtherFormat(text, path, extension) is { } format)
        {
            throw new InputException(Codes.Syntax, $"this is not a rule file, but {format}", new Location(path));
        }

        // Parsing up to the limit would take a gigabyte.
        ValueLimits.Check(0, Math.Max(text.AsSpan().Count(','), text.AsSpan().Count('\n')), new Location(path));
        return new(
            [],
            extension switch
            {
                ".tfvars" => HclFile.Parse(text, path),
                ".json" => JsonValues.Parse(text, path),
                _ => YamlFile.Parse(text, path, isForPulumi: false),
            }
        );
    }

    private static string? OtherFormat(string text, string path, string extension)
    {
        bool Has(string mark) => text.Contains(mark, StringComparison.Ordinal);
        if (extension is ".tf" or ".tofu" || path.EndsWith(".tf.json", StringComparison.Ordinal))
        {
            return "Terraform code: take its groups over with 'sgctl adopt --terraform-dir DIR'";
        }

        if (Has("AWS::EC2::SecurityGroup") || Has("AWSTemplateFormatVersion"))
        {
            return "a CloudFormation template: take its live groups over with 'sgctl adopt --group-id ID', and "
                + "retain them when you remove them from it";
        }

        bool isOfTerraform = Has("\"terraform_version\"") && (Has("\"lineage\"") || Has("\"format_version\""));
        if (extension == ".tfstate" || isOfTerraform)
        {
            return "a Terraform state or plan: take the groups over with 'sgctl adopt --state FILE', or print their "
                + "rows with 'sgctl convert FILE'";
        }

        if (Has("GroupId") && (Has("IpPermissions") || Has("SecurityGroupRuleId")))
        {
            return "the output of 'aws ec2 describe-…': take the groups over with 'sgctl adopt --group-id ID', or "
                + "print the rows of its JSON form with 'sgctl convert FILE'";
        }

        return null;
    }
}
