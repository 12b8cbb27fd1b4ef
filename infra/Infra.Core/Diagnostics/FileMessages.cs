namespace Infra.Core.Diagnostics;

/// <summary>The messages about decoding files into tables.</summary>
internal static class FileMessages
{
    public static Message ReadAsCodePage() =>
        new(
            Codes.CodePage,
            "the file is not Unicode and was read as Windows-1252, which may garble names and tags: save it as UTF-8"
        );

    public static Message EmptyJson(string expected) => new(Codes.EmptyFile, $"the file is empty: give {expected}");

    public static Message WriteUnderWay() =>
        new(
            Codes.FileAccess,
            "sgctl is writing this project, or was killed while it did, so the files may not fit together: run "
                + "that command again, which completes or undoes the write"
        );

    public static Message NoHeader(string example) =>
        new(
            Codes.Header,
            $"no header stands above the rules: start with a line that names the columns, such as {example}"
        );

    public static Message RuleAboveHeader(int number) =>
        new(Codes.Header, $"this looks like a rule, but the header is on line {number}: move it below the header");

    public static Message SheetIgnored(string example) =>
        new(
            Codes.Ignored,
            $"the sheet is ignored: it has no header such as {example}. 'select' names the one sheet to read"
        );

    public static Message SelectOnCsv() =>
        new(
            Codes.Setting,
            "'select' is for workbooks and files of variables: pick the rows of a CSV file with 'where'"
        );

    public static Message UnknownSheet(string name, string names) =>
        new(Codes.Setting, $"there is no sheet {Wording.Quote(name)}: 'select' takes one of {names}");

    public static Message ArchiveForJson(string path) =>
        new(
            Codes.Syntax,
            $"this is an archive, and not JSON: for a binary Terraform plan, give the output of 'terraform "
                + $"show -json {path}'"
        );

    public static Message BadEncoding(string webName) =>
        new(Codes.Syntax, $"the text is not valid {webName}: save the file again as UTF-8");

    public static Message BinaryData() => new(Codes.Syntax, "the file holds binary data: save it as UTF-8 text");

    public static Message BinaryPlan() =>
        new(
            Codes.Syntax,
            "this is a binary Terraform plan, and no rule file: take the groups over with 'sgctl adopt --state'"
        );

    public static Message DamagedWorkbook() =>
        new(Codes.Syntax, "this is not an .xlsx workbook, or it is damaged: save it again as .xlsx or CSV");

    public static Message InvalidJson() =>
        new(Codes.Syntax, "this is not valid JSON, or it is cut off: check the quotes, commas and brackets");

    public static Message InvalidSavedJson(string expected) =>
        new(Codes.Syntax, $"this is not valid JSON, or it is cut off: give {expected}");

    public static Message InvalidYaml(string reason) =>
        new(
            Codes.Syntax,
            $"this is not valid YAML{reason}: check the indentation, and put "
                + "quotes around values such as \"${name}\" and \"::/0\""
        );

    public static Message MergeConflict() =>
        new(Codes.Syntax, "the file holds a merge conflict: keep one side, and remove the markers");

    public static Message NotARuleFile(string format) => new(Codes.Syntax, $"this is no rule file, but {format}");

    public static Message OldWorkbook() =>
        new(Codes.Syntax, "this is an old .xls workbook, or one with a password: save it as .xlsx or CSV");

    public static Message RepeatedKey(string key, object? line) =>
        new(Codes.Syntax, $"the key {Wording.Quote(key)} is also on line {line}: merge the two, or rename one");

    public static Message RepeatedYamlKey(string key, object? line) =>
        new(Codes.Syntax, $"the key {Wording.Quote(key)} is also on line {line}: merge the two, or rename one");

    public static Message SecondYamlDocument() =>
        new(Codes.Syntax, "only the first YAML document would be read: remove this '---'");

    public static Message UnclosedQuote() =>
        new(Codes.Syntax, "a double quote opens a cell that runs over the rows below: close it, or remove it");

    public static Message UnexpectedJson(string expected) =>
        new(Codes.Syntax, $"the JSON does not have the expected form: give {expected}");

    public static Message UnknownYamlAnchor(object alias) =>
        new(Codes.Syntax, $"there is no anchor &{alias} above this line: define it first");

    public static Message YamlNeedsQuotes(string scalar) =>
        new(
            Codes.Syntax,
            $"Pulumi cannot read {Wording.Quote(scalar)} inside brackets or braces: put it in double quotes"
        );

    public static Message YamlTab() =>
        new(Codes.Syntax, "this line is indented with a tab, which YAML refuses: use spaces");
}
