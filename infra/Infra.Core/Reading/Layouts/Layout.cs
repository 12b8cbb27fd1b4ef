using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Layouts;

/// <summary>A variable of a file, or a key of a group that is none of its settings or rules.</summary>
/// <param name="Level"><c>var</c> or <c>group</c>.</param>
/// <param name="Entry">Its name and value.</param>
/// <param name="Holds"><c>rules</c>, <c>groups</c>, <c>ignore</c> where the entry says so, or null.</param>
internal sealed record Variable(string Level, Entry Entry, string? Holds = null)
{
    public const string Ignored = "ignore",
        GivesDetail = "detail";

    /// <summary>Whether some rule has a key of the same name.</summary>
    public bool IsAlsoKey { get; init; }

    /// <summary>Its name in an entry. That leaves a rule's key of the same name alone.</summary>
    public string Label => Fields.Find(Entry.Key) == Field.Unknown && !IsAlsoKey ? Entry.Key : $"{Level}.{Entry.Key}";

    public Detail? DetailIn(FileEntry entry) =>
        Level == "var" ? entry.DetailOf($"var.{Entry.Key}") ?? entry.DetailOf(Entry.Key) : null;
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
        foreach (var variable in Variables.Where(one => one.Holds is not (Variable.Ignored or Variable.GivesDetail)))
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
    public void Meet(FileReading file, ValueRows read)
    {
        if (file.Source.Columns.Count == 0)
        {
            return;
        }

        var variables = Variables.Where(variable => variable.Level == "var").Select(variable => variable.Entry.Key);
        var chosen = file.Source.Select is { } path && Parts.Count > 0 ? SelectPath.At(Root, path) : Root;
        var keys = KeysIn(chosen).Concat(read.Written.SelectMany(rule => rule)).Select(key => key.Key).Distinct();
        file.Use.Meet(keys.SelectMany(key => new[] { key, $"var.{key}", $"group.{key}" }), variables);
        file.Use.MeetUnselected(KeysIn(Root).Select(key => key.Key));
    }

    /// <summary>The entry, with a note of the variables that it ignores.</summary>
    public FileEntry WithIgnored(FileEntry entry)
    {
        var names = Variables.Select(variable => variable.Entry.Key);
        return entry with { IgnoredAbove = [.. names.Distinct().Where(name => entry.FieldOf(name) == Field.Ignored)] };
    }

    public static IEnumerable<Entry> KeysIn(Setting value) =>
        (value.Entries ?? []).Concat(value.Children().SelectMany(KeysIn));
}
