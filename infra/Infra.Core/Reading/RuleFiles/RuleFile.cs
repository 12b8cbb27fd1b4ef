using Infra.Core.Files;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Core.Tables;

namespace Infra.Core.RuleFiles;

/// <summary>Gives the rows of a rule file of any format.</summary>
internal static class RuleFile
{
    /// <param name="bytes">The content.</param>
    /// <param name="file">Its name and entry.</param>
    /// <param name="profiles">The stack's profiles, which a file of variables may use.</param>
    /// <param name="groups">Takes the groups that such a file describes.</param>
    /// <exception cref="InputException">The file as a whole cannot be used.</exception>
    public static IEnumerable<Row> Rows(
        byte[] bytes,
        FileReading file,
        IReadOnlyDictionary<string, Setting> profiles,
        List<GroupSpec> groups
    )
    {
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..])
        {
            return Workbook.Rows(bytes, file);
        }

        if (bytes is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw new InputException(
                Codes.Syntax,
                "this is an old .xls workbook, or one with a password: save it as .xlsx or CSV",
                new Location(file.Path)
            );
        }

        string text = TextFile.Decode(bytes, file.Path, file.Diagnostics).Normalised;
        string extension = Path.GetExtension(file.Path).ToLowerInvariant();
        if (
            extension
            is not (".tfvars" or ".json" or ".yaml" or ".yml" or ".tf" or ".tofu" or ".tfstate" or ".template")
        )
        {
            return Csv(text, file);
        }

        if (bytes.Length > Limits.YamlBytes)
        {
            throw Limits.Exceeded(
                "MiB in a file of variables",
                Limits.YamlBytes >> 20,
                "split it, or use CSV",
                new Location(file.Path)
            );
        }

        RefuseOtherFormats(text, file.Path, extension);
        var root = extension switch
        {
            ".tfvars" => HclFile.Parse(text, file.Path),
            ".json" => JsonValues.Parse(text, file.Path),
            _ => YamlFile.Parse(text, file.Path, isForPulumi: false),
        };
        return new VariableFile(file, profiles, groups).Rows(root);
    }

    private static void RefuseOtherFormats(string text, string path, string extension)
    {
        bool Has(string mark) => text.Contains(mark, StringComparison.Ordinal);
        string? format = null;
        if (extension is ".tf" or ".tofu" || path.EndsWith(".tf.json", StringComparison.Ordinal))
        {
            format =
                "Terraform code: take its groups over from the state, with 'terraform state pull | sgctl adopt "
                + "--state -'";
        }
        else if (Has("AWS::EC2::SecurityGroup") || Has("AWSTemplateFormatVersion"))
        {
            format =
                "a CloudFormation template: take its live groups over with 'sgctl adopt --group-id ID', and "
                + "retain them when you remove them from it";
        }
        else if (
            extension == ".tfstate"
            || Has("\"terraform_version\"") && (Has("\"lineage\"") || Has("\"format_version\""))
        )
        {
            format =
                "a Terraform state or plan: take the groups over with 'sgctl adopt --state FILE', or print "
                + "their rows with 'sgctl convert FILE'";
        }
        else if (Has("GroupId") && (Has("IpPermissions") || Has("SecurityGroupRuleId")))
        {
            format =
                "the output of 'aws ec2 describe-…': take the groups over with 'sgctl adopt --group-id ID', or "
                + "print the rows of its JSON form with 'sgctl convert FILE'";
        }

        if (format is not null)
        {
            throw new InputException(Codes.Syntax, $"this is no rule file, but {format}", new Location(path));
        }
    }

    private static IEnumerable<Row> Csv(string text, FileReading file)
    {
        if (file.Source.Select is not null)
        {
            throw new InputException(
                Codes.Setting,
                "'select' is for workbooks and files of variables: pick the rows of a CSV file with 'where'"
            );
        }

        var table = new Table(new Location(file.Path), file);
        foreach (var row in table.Rows(CsvLines.Read(text, file.Path, file.Map)))
        {
            yield return row;
        }

        if (table.RowCount == 0)
        {
            throw !table.HasHeader && table.HasContent ? Table.NoHeader(new Location(file.Path, 1)) : file.Empty();
        }
    }
}
