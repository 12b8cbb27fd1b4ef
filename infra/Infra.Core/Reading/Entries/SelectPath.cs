using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Entries;

/// <summary>Follows the path of <c>select</c> in a file of variables.</summary>
internal static class SelectPath
{
    public static string[] Steps(string path) => path.Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries);

    public static Setting At(Setting root, string path)
    {
        var value = root;
        var steps = new Queue<string>(Steps(path));
        while (steps.TryDequeue(out string? step))
        {
            ValueLimits.RefuseRepeats(value, isDeep: false);

            // A key may have dots of its own.
            bool StartsKey(Entry entry) => entry.Key.StartsWith($"{step}.", StringComparison.Ordinal);
            while (value[step] is null && steps.Count > 0 && value.Entries?.Exists(StartsKey) == true)
            {
                step += $".{steps.Dequeue()}";
            }

            value = value[step]
                ?? (Numbers.Whole(step) is int index ? value.Items?.ElementAtOrDefault(index) : null)
                ?? throw NotHere(step, value);
        }

        return value;
    }

    private static InputException NotHere(string step, Setting value)
    {
        var keys = value.Entries?.ConvertAll(entry => entry.Key) ?? [];
        string fix = Suggestion.Fix(step, keys, $"use one of {Wording.List(keys, 30)}");
        return new(Codes.Setting, $"'select' names {Wording.Quote(step)}, which is not here: {fix}", value.Location);
    }
}
