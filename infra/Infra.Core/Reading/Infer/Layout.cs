using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Infer;

/// <summary>A variable of a file, or a key of a group that is none of its settings or rules.</summary>
/// <param name="Level"><c>var</c> or <c>group</c>.</param>
/// <param name="Entry">Its name and value.</param>
/// <param name="Holds"><c>rules</c>, <c>groups</c>, <c>ignore</c> where the entry says so, or null.</param>
internal sealed record Variable(string Level, Entry Entry, string? Holds = null)
{
    public const string Ignored = "ignore";

    /// <summary>Its name in an entry. That leaves a rule's key of the same name alone.</summary>
    public string Label => Fields.Find(Entry.Key) == Field.Unknown ? Entry.Key : $"{Level}.{Entry.Key}";
}

/// <summary>Where the rules and groups stand in a file of variables.</summary>
/// <param name="Root">All that the file holds.</param>
/// <param name="Parts">Its rules and groups.</param>
/// <param name="Variables">What each variable was taken for.</param>
/// <param name="Profiles">The stack's profiles, and the file's own.</param>
internal sealed record Layout(
    Setting Root,
    IReadOnlyList<Part> Parts,
    IReadOnlyList<Variable> Variables,
    IReadOnlyDictionary<string, Setting> Profiles
)
{
    /// <summary>The entry as it is. Each variable that it does not name is an error.</summary>
    public FileEntry Strictly(FileReading file)
    {
        foreach (var variable in Variables.Where(variable => variable.Holds != Variable.Ignored))
        {
            var (name, place, _) = variable.Entry;
            if (variable.Holds is null || file.Entry.RoleOf(name) is null)
            {
                var reason = new Message(Codes.Header, $"the entry is strict, and does not name {Wording.Quote(name)}");
                file.Doubt(variable.Label, Severity.Error, place, reason);
            }
        }

        return WithIgnored(file.Entry);
    }

    /// <summary>The entry with all that can be guessed. A slip in a key that decides traffic stays an error.</summary>
    public FileEntry Complete(FileReading file)
    {
        var unknown = Profiles.Values.Append(Root).SelectMany(KeysIn)
            .Where(key => Fields.Find(key.Key) == Field.Unknown);
        bool IsSlip(IGrouping<string, Entry> same) =>
            same.Any(key => key.Value.Entries is null) && !Fields.Find(Fields.Nearest(same.Key) ?? "").IsLabel();
        return WithIgnored(file.Entry) with
        {
            Unread = unknown.GroupBy(key => key.Key).Where(same => !IsSlip(same)).Select(same => same.Key).ToHashSet(),
            Group = file.Name,
            TakesTcp = true,
        };
    }

    /// <summary>The variables that are not read, and could give each rule a field.</summary>
    public List<Cell> Beside(FileEntry entry) =>
        [
            .. from variable in Variables
            where variable is { Level: "var", Holds: null, Entry.Value.Scalar: not null }
            let field = entry.FieldOf(variable.Entry.Key)
            where field.IsDirection() || field == Field.Protocol
            select new Cell(Field.Unknown, $"var.{variable.Entry.Key}", variable.Entry.Value.Scalar!),
        ];

    /// <summary>Tells which names the file has for its entry to use.</summary>
    public void Meet(EntryUse use, ValueRows read) =>
        use.Meet(
            KeysIn(Root).Concat(read.Written.SelectMany(rule => rule)).Select(key => key.Key),
            Variables.Where(variable => variable.Level == "var").Select(variable => variable.Entry.Key)
        );

    private FileEntry WithIgnored(FileEntry entry)
    {
        var names = Variables.Select(variable => variable.Entry.Key);
        return entry with { IgnoredAbove = [.. names.Distinct().Where(name => entry.FieldOf(name) == Field.Ignored)] };
    }

    private static IEnumerable<Entry> KeysIn(Setting value) =>
        (value.Entries ?? []).Concat(value.Children().SelectMany(KeysIn));
}
