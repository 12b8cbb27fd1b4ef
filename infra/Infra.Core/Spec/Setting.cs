namespace Infra.Core.Spec;

/// <summary>A key of a map, with the line that it stands on.</summary>
internal sealed record Entry(string Key, Location Location, Setting Value)
{
    /// <summary>Whether the key has no quotes.</summary>
    public bool IsBare { get; init; }

    /// <summary>Whether the key came from another map, through YAML's merge key.</summary>
    public bool IsMerged { get; init; }
}

/// <summary>
/// A value in a stack's settings or a file of variables: text, a list, a map, or nothing. Numbers stay as they were
/// typed.
/// </summary>
internal sealed record Setting(Location Location)
{
    public string? Scalar { get; init; }

    public List<Setting>? Items { get; init; }

    public List<Entry>? Entries { get; init; }

    /// <summary>Whether the scalar has no quotes, so that Pulumi may read it as a number or a time.</summary>
    public bool IsBare { get; init; }

    /// <summary>The encrypted form of a secret. It has no <see cref="Scalar"/> unless Pulumi decrypted it.</summary>
    public string? Ciphertext { get; init; }

    /// <summary>Whether this is the decrypted value of a secret.</summary>
    public bool IsSecret { get; init; }

    public bool IsNull => Scalar is null && Items is null && Entries is null && Ciphertext is null;

    public Setting? this[string key] => Entries?.Find(entry => entry.Key == key)?.Value;

    public string Text() => Scalar ?? throw Wrong("one value");

    /// <summary>The items of a list or the values of a map. Anything else has none.</summary>
    public List<Setting> Children() => Items ?? Entries?.ConvertAll(entry => entry.Value) ?? [];

    /// <summary>The items of a list. One value is a list of one.</summary>
    public List<Setting> List() =>
        Items
        ?? (
            IsNull ? []
            : Entries is null ? [this]
            : throw Wrong("a list")
        );

    public List<string> Texts() => List().ConvertAll(item => item.Text());

    public List<Entry> Map() => Entries ?? (IsNull ? [] : throw Wrong("a map of keys and values"));

    public Dictionary<string, string> TextMap() =>
        Map().ToDictionary(entry => entry.Key, entry => entry.Value.IsNull ? "" : entry.Value.Text());

    /// <summary>The items of a list, or the values of a map with their keys.</summary>
    public IEnumerable<(string? Key, Setting Value)> Members() =>
        Entries?.Select(entry => ((string?)entry.Key, entry.Value with { Location = entry.Location }))
        ?? List().Select(item => ((string?)null, item));

    /// <summary>Converts the text, and gives any refusal this line.</summary>
    public T Parse<T>(Func<string, T> parse)
    {
        try
        {
            return parse(Text());
        }
        catch (InputException problem) when (problem.Location is null)
        {
            throw new InputException(problem.Code, problem.Message, Location);
        }
    }

    public InputException Wrong(string wanted) =>
        Ciphertext is not null && !IsSecret
            ? new InputException(
                Codes.HiddenValue,
                "this is a secret, which sgctl cannot read, so what depends on it is left out: pass --config-json to "
                    + "check it with Pulumi's values",
                Location
            )
            : new InputException(
                WrongForm(
                    (Scalar, Items, Entries) switch
                    {
                        ({ } text, _, _) => $"{(IsSecret ? "the secret" : Wording.Quote(text))} does not fit here",
                        (_, { }, _) => "a list does not fit here",
                        (_, _, { }) => "a map does not fit here",
                        _ => "the value is missing",
                    },
                    wanted
                ),
                Location
            );

    private static Message WrongForm(string problem, string wanted) => new(Codes.Setting, $"{problem}: write {wanted}");
}
