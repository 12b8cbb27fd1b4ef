using Infra.Core.Spec;

namespace Infra.Core.Reading.Entries;

/// <summary>A map with fixed keys. It reports unknown keys, and a bad value does not hide the next one.</summary>
internal sealed class Section
{
    private readonly Dictionary<string, Setting> values = [];
    private readonly SettingProblems problems;

    /// <param name="setting">The map.</param>
    /// <param name="problems">Takes the problems.</param>
    /// <param name="keys">The known keys, with spaces between. They match in snake_case and camelCase alike.</param>
    public Section(Setting setting, SettingProblems problems, string keys)
    {
        (this.problems, Location) = (problems, setting.Location);
        string[] known = keys.Split(' ');
        foreach (var (key, place, value) in setting.Map())
        {
            if (Array.Find(known, name => Spelling.Same(name, key)) is not { } name)
            {
                string fix = Suggestion.Fix(key, known, $"use {string.Join(", ", known)}");
                problems.Error(Codes.UnknownKey, place, $"{Wording.Quote(key)} is not a known key: {fix}");
            }
            else if (!values.TryAdd(name, value))
            {
                problems.Error(Codes.Setting, place, $"'{name}' is given twice, in two spellings: keep one");
            }
        }
    }

    public Location Location { get; }

    public Setting? this[string key] => values.GetValueOrDefault(key) is { IsNull: false } value ? value : null;

    /// <summary>A key's value, or the default where it is absent or wrong.</summary>
    public T? Get<T>(string key, Func<Setting, T> read)
    {
        var result = default(T);
        With(key, value => result = read(value));
        return result;
    }

    public string? Text(string key) => Get(key, value => value.Text());

    public Setting Required(string key, string example) =>
        this[key] ?? throw new InputException(Codes.Setting, $"'{key}' is missing: add '{key}: {example}'", Location);

    public IReadOnlyDictionary<string, string> Tags() => Get("tags", value => value.TextMap()) ?? TagSet.Empty;

    public void With(string key, Action<Setting> read)
    {
        if (this[key] is { } value)
        {
            problems.Attempt(value.Location, () => read(value));
        }
    }

    /// <summary>Reads each entry of the map under a key.</summary>
    public void Each(string key, Action<Entry> read) =>
        With(key, map => map.Map().ForEach(entry => problems.Attempt(entry.Location, () => read(entry))));
}
