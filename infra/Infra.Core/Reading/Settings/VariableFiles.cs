using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Screening;
using Infra.Core.Reading.Tables;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>Reads <c>variableFiles</c>: tables of names and values that stacks share.</summary>
internal sealed class VariableFiles(StackDraft draft, DiagnosticBag problems)
{
    private static readonly string[] Columns = ["name", "value", "description"];

    private readonly StackSpec spec = draft.Spec;
    private readonly OrderedDictionary<string, (Location Place, List<string> Values)> found = [];
    private readonly Dictionary<string, string> spellings = [];
    private readonly HashSet<string> read = [],
        sharedFiles = [];

    /// <summary>Gives the stack each variable that its own settings, which must be read first, do not have.</summary>
    public void Read(List<ListedPath> patterns)
    {
        int errors = problems.ErrorCount;
        foreach (var pattern in patterns)
        {
            var paths = spec.Files.Match(pattern.Pattern);
            if (paths.Count == 0 || !spec.Files.Exists(paths[0]))
            {
                problems.Error(
                    Codes.FileAccess,
                    pattern.Place,
                    $"no file of variables matches {Wording.Quote(pattern.Pattern)}: {pattern.Fix}"
                );
                continue;
            }

            foreach (string path in paths.Where(path => read.Add(spec.Files.FullPath(path))))
            {
                sharedFiles.UnionWith(pattern.IsShared ? [path] : []);
                problems.Try(new Location(path), () => Read(path));
            }
        }

        if (problems.ErrorCount > errors)
        {
            draft.Loaded = draft.Loaded with { LacksValues = true };
        }

        foreach (var (name, (place, values)) in found)
        {
            Give(name, place, values);
        }

        var shared = found.Where(variable => sharedFiles.Contains(variable.Value.Place.File));
        draft.Loaded = draft.Loaded with
        {
            FromVariableFiles = found.ToDictionary(variable => variable.Key, variable => variable.Value.Place),
            Shared = draft.Loaded.Shared with
            {
                Variables = shared.ToDictionary(one => one.Key, IReadOnlyList<string> (one) => one.Value.Values),
            },
        };
    }

    private bool Read(string path)
    {
        var table = new NamedTable(
            Columns,
            "description",
            CheckHeader,
            row => (row.Cell("name") ?? "#")[0] != '#' && row.Cell("value") is not null
        )
        {
            Fields = new Dictionary<string, Field> { ["value"] = Field.Peer, ["description"] = Field.Description },
        };
        int errors = problems.ErrorCount;
        var rows = table.Read(spec.Files, path, problems).ToList();
        rows.ForEach(row => problems.Try(row.Place, () => Add(row)));
        if (rows.Count == 0 && problems.ErrorCount == errors)
        {
            draft.Loaded = draft.Loaded with { EmptyVariableFiles = [.. draft.Loaded.EmptyVariableFiles, path] };
        }

        return true;
    }

    private bool Add(NamedRow row)
    {
        string name = row.Cell("name")
            ?? throw new InputException(Codes.Variable, "the row has no name: write it in every row, even if it "
                + "repeats");
        string value = row.Cell("value")
            ?? throw new InputException(
                Codes.Variable,
                $"{Wording.Quote(name)} has no value here: give one, or remove the row"
            );

        // A slip in a repeated name would take the value out of its list.
        spellings.TryAdd(Spelling.Fold(name), name);
        if (spellings[Spelling.Fold(name)] is var other && other != name)
        {
            throw new InputException(
                Codes.Variable,
                $"{Wording.Quote(name)} is nearly {Wording.Quote(other)} at {found[other].Place}: spell both alike, or "
                    + "give one another name"
            );
        }

        found.TryAdd(name, (row.Place, []));
        var (first, values) = found[name];
        values.Add(
            first.File == row.Place.File
                ? value
                : throw new InputException(Codes.Variable, $"${{{name}}} is also at {first}: keep it in one file")
        );
        return true;
    }

    private void Give(string name, Location place, List<string> values)
    {
        var lookup = draft.Lookups.Find(lookup => lookup.Name == name);
        if (lookup is null && !spec.Variables.ContainsKey(name) && !spec.DeferredVariables.ContainsKey(name))
        {
            spec.Variables[name] = values;
            draft.Places[$"variables/{name}"] = place;
            return;
        }

        var own = lookup?.Location ?? draft.PlaceOf("variables", name);
        if (sharedFiles.Contains(place.File))
        {
            problems.Error(Codes.Variable, own, SharedSettings.Redefined(name));
            return;
        }

        problems.Warn(
            Codes.Variable,
            own,
            $"${{{name}}} at {own} wins over the one at {place}, so an edit there does not reach this stack: remove "
                + "one, unless that is meant"
        );
    }

    private void CheckHeader(List<string> labels, PlainTable table)
    {
        if (labels.Count(label => label == "name") != 1 || labels.Count(label => label == "value") != 1)
        {
            throw new InputException(
                Codes.Variable,
                $"a file of variables has the columns {string.Join(',', Columns)}, each once: correct the header",
                table.Place
            );
        }

        foreach (string label in table.Labels.Where(label => label != "" && !Columns.Contains(Spelling.Fold(label))))
        {
            // Each row counts in each stack, whatever such a column says.
            bool selects =
                Vocabulary.NamesPlace(label) || Vocabulary.NamesStatus(label) || Words.NamesWithdrawn(label);
            problems.Add(
                new Diagnostic(
                    Codes.Variable,
                    selects ? Severity.Error : Severity.Warning,
                    $"the column {Wording.Quote(label)} is not read, and every row counts in every stack that lists "
                        + "the file: take out the rows that should not, and then the column",
                    table.Place
                )
            );
        }
    }
}
