using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Files;
using Infra.Core.Reading.Infer;
using Infra.Core.Reading.Layouts;
using Infra.Core.Reading.Screening;
using Infra.Core.Reading.Tables;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>
/// Gives the rows of a rule file. An entry that is not strict is completed first, and all are applied alike.
/// </summary>
internal static class RuleFile
{
    /// <param name="content">What the file holds.</param>
    /// <param name="file">Its name and entry.</param>
    /// <param name="profiles">The stack's profiles, which a file of variables may use.</param>
    /// <param name="groups">Takes the groups that such a file describes.</param>
    /// <exception cref="InputException">The file as a whole cannot be used.</exception>
    public static IEnumerable<Row> Rows(
        FileContent content,
        FileReading file,
        IReadOnlyDictionary<string, Setting> profiles,
        List<GroupSpec> groups
    )
    {
        if (content.Values is not { } root)
        {
            return Details.Apply(Rows(Headers(content, file), file), [], file, groups);
        }

        RefusePartOfDescribe(root, file);
        if (file.Source.Select is not null || OtherFormats.Refusal(root) is not { } refusal)
        {
            return Rows(root, file, profiles, groups);
        }

        // A file of another tool is read if it happens to fit. Otherwise its format is the one thing to say.
        var found = new DiagnosticBag();
        var rows = found.Try(null, () => Rows(root, file with { Diagnostics = found }, profiles, groups));
        if (rows is null || found.HasErrors)
        {
            throw refusal;
        }

        file.Diagnostics.AddAll(found);
        return rows;
    }

    /// <summary>The tables that hold rules, each under its complete entry.</summary>
    public static IEnumerable<TableHeader> Headers(FileContent content, FileReading file)
    {
        foreach (var given in content.Tables.Select(table => new TableHeader(table, file)))
        {
            if (IsUnchosenSheet(given) && SheetScreen.HoldsNoRules(given))
            {
                PlainTable.WarnOfSheet(given.Table.Place, file.Diagnostics);
            }
            else
            {
                yield return file.Source.Strict ? given : TableInference.Complete(given);
            }
        }
    }

    // EC2's own form of a rule says nothing of its direction. So only one list of them is read, where 'set' gives that.
    private static void RefusePartOfDescribe(Setting root, FileReading file)
    {
        static bool IsPermission(Setting value) =>
            value["IpProtocol"] is not null
            && value.Entries!.Exists(entry => Fields.Find(entry.Key).IsPeer() && PeerMaps.IsListOfMaps(entry.Value));
        static bool HasPermission(Setting value) => IsPermission(value) || value.Children().Exists(HasPermission);
        bool isOneList = file.Source.Select is not null || root.Items?.Exists(IsPermission) == true;
        if (!HasPermission(root) || (isOneList && file.Entry.Set(Fields.IsDirection) is not null))
        {
            return;
        }

        string text =
            "this is a part of the output of 'aws ec2 describe-security-groups', which has lost its group or "
            + "direction: save that with no --query, and give it to 'sgctl convert'";
        var message = isOneList
            ? new Message(Codes.Syntax, $"{text}, or {file.Ask}", new FieldDoubt(Field.Type))
            : new Message(Codes.Syntax, text);
        throw new InputException(message, new Location(file.Path));
    }

    private static bool IsUnchosenSheet(TableHeader header) =>
        header.Table.Place.Sheet is not null && header.File.Source.Select is null;

    private static IEnumerable<Row> Rows(IEnumerable<TableHeader> headers, FileReading file)
    {
        bool hasRules = false,
            mayBeEmpty = false;
        foreach (var header in headers)
        {
            var rows = new TableRows(header);
            if (!file.Source.Strict)
            {
                TableInference.Doubt(header);
            }

            foreach (var (index, row) in rows.Read().Index())
            {
                if (index == 0 && IsUnchosenSheet(header))
                {
                    SheetScreen.Check(header.Table, row, followsRules: hasRules);
                }

                yield return row;
            }

            hasRules |= rows.HasRules;
            mayBeEmpty |= rows.IsMarkedEmpty;
        }

        if (!hasRules && !mayBeEmpty)
        {
            throw Empty(file, $". To keep it, write the line '# {TableRows.EmptyMark}' under its header");
        }
    }

    private static IEnumerable<Row> Rows(
        Setting root,
        FileReading file,
        IReadOnlyDictionary<string, Setting> profiles,
        List<GroupSpec> groups
    )
    {
        int errors = file.Diagnostics.ErrorCount;
        var layout = VariableLayout.Of(root, file, profiles);
        var entry = file.Source.Strict ? layout.Strictly(file) : VariableInference.Complete(layout, file);
        var read = ValueRows.Read(layout.Parts, layout.Profiles, file with { Entry = entry });
        groups.AddRange(read.Groups);
        layout.Meet(file, read);
        var unread = read.Rows.SelectMany(row => row.Cells).Where(cell => cell.Field == Field.Unknown);
        if (unread.Select(cell => Wording.Quote(cell.Label)).Distinct().ToList() is [_, ..] keys)
        {
            file.Diagnostics.Warn(Codes.Ignored, new Location(file.Path), $"ignored keys: {Wording.List(keys, 30)}");
        }

        var beside = layout.Beside(entry);
        var rows = read.Rows.ConvertAll(row => row with { Cells = [.. row.Cells, .. beside] });
        return read.Written.Count + read.Groups.Count > 0 || file.Diagnostics.ErrorCount > errors
            ? Details.Apply(rows, layout.Variables, file, groups)
            : throw Empty(file, "");
    }

    private static InputException Empty(FileReading file, string otherFix) => new(
        Codes.EmptyFile,
        "the file has no rules, and deploying it would delete those it had: add rules, or take it out of 'ruleFiles'"
            + otherFix,
        new Location(file.Path)
    );
}
