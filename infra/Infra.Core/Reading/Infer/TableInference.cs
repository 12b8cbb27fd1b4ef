using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Screening;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Infer;

/// <summary>
/// Completes an entry that is not strict, for one table. Given <c>web.csv</c> with the header
/// <c>port,source,ticket</c>, it guesses that the group is <c>web</c>, that the rows are ingress and tcp, and that
/// <c>ticket</c> need not be read. <see cref="GuessScreen"/> then checks the rows against those guesses.
/// </summary>
internal static class TableInference
{
    /// <summary>The header under an entry that settles all that can be guessed.</summary>
    public static TableHeader Complete(TableHeader given)
    {
        var (table, file) = (given.Table, given.File);
        TableHeader Under(FileEntry entry) => new(table, file with { Entry = entry });
        var header = ConsoleType(given) is { } type
            ? Under(file.Entry with { Unread = new HashSet<string> { type } })
            : given;

        // The file's name, the sheet's and a title may all say what the rules are.
        string name = $"{file.Name} {table.Place.Sheet}";
        return Under(
            file.Entry with
            {
                Unread = header.Unknown.ToHashSet(),
                Group = file.Name.ToLowerInvariant(),
                Direction = header.LacksDirection ? ImpliedDirection(header, name, table.Title) : null,
                TakesTcp = header.Has(Field.Protocol) || !Names.DeniesTcp($"{name} {table.Title}"),
            }
        );
    }

    /// <summary>Reports what speaks against the guesses in the header itself.</summary>
    public static void Doubt(TableHeader header)
    {
        var (file, unknown) = (header.File, header.Unknown);
        unknown.ForEach(label => RefuseMisspelt(header, label));
        if (unknown.Count > 0)
        {
            file.Diagnostics.Warn(
                Codes.Ignored,
                header.Table.Place,
                $"ignored columns: {Wording.List(unknown.Select(Wording.Quote), 30)}"
                    + (header.LacksGroup ? $". With no 'group' column, every row belongs to '{file.Name}'" : "")
            );
        }

        if (header.LacksGroup && !(Key.IsValid(file.Name.ToLowerInvariant()) && file.Name.All(char.IsAscii)))
        {
            string text = $"there is no group column, and the file's name cannot be a key: {file.Ask}";
            throw new InputException(new Message(Codes.Key, text, new FieldDoubt(Field.Group)), header.Table.Place);
        }
    }

    // In a table copied from the AWS console, 'Type' holds a service such as HTTPS, and not the direction.
    private static string? ConsoleType(TableHeader header)
    {
        static bool IsService(string type) =>
            Words.OfName(type) is [var first, ..]
            && (first is "custom" or "all" || KnownServices.Find(first) is not null);
        int column = Array.IndexOf(header.Columns, Field.Type);
        bool hasConsoleHeader =
            header.IndexOf("Port range") >= 0
            && header.Has(Field.Protocol)
            && !header.Columns.Contains(Field.Direction);
        if (!hasConsoleHeader || column < 0 || header.File.Entry.Names(header.Labels[column]))
        {
            return null;
        }

        var types = header.Table.Values(column);
        bool hasDirections = types.Exists(type => Words.FindDirection(type) is not null);
        return !hasDirections && types.Exists(IsService) ? header.Labels[column] : null;
    }

    // Peers that are all sources make ingress, unless a name or a title says otherwise.
    private static Direction? ImpliedDirection(TableHeader header, params string[] names)
    {
        var entry = header.File.Entry;
        var implied = Fields.DirectionOf(
            header
                .Labels.Where((_, i) => header.Columns[i].IsPeer() && header.Columns[i] != Field.Self)
                .Select(label => entry.Names(label) ? entry.FieldOf(label) : Fields.EndOf(label))
        );
        return Array.TrueForAll(names, name => (Names.DirectionIn(name) ?? implied) == implied) ? implied : null;
    }

    // Ignoring 'protocl' would make udp rows tcp, and ignoring 'gruop' would put all rows in one group.
    private static void RefuseMisspelt(TableHeader header, string label)
    {
        string? near = Fields.Find(label) == Field.Unknown ? Fields.Nearest(label) : null;
        var field = Fields.Find(near ?? "");
        if (
            field.IsLabel()
            || field is Field.Action or Field.Enabled or Field.GroupId
            || field is Field.IcmpType or Field.IcmpCode or Field.IsEgress
            || header.Has(field)
            || (!field.IsPeer() && header.HasAny(other => Fields.Overlap(other, field)))
        )
        {
            return;
        }

        // 'source_name' is near to 'resource_name', and means the other end.
        bool isPeer = field == Field.Group && Words.NameHas(label, "source src");
        string reason =
            $"the column {Wording.Quote(label)} is unknown, and "
            + (isPeer ? "may name the peer" : $"too near to '{near}' to ignore");
        throw header.Bad(reason, new ColumnDoubt(label, reason));
    }
}
