using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Layouts;
using Infra.Core.Reading.Screening;
using Infra.Core.Reading.Tables;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>Takes the rows of a stack's settings and files through the screens to the reader.</summary>
internal sealed class RowSources(StackSpec spec, Gathered gathered, RowReader reader, PeerReader peers)
{
    private readonly List<Screens> screens = [];
    private readonly NamesakeScreen namesakes = new(spec);

    public required DiagnosticBag Diagnostics { get; init; }

    /// <summary>The rule files that the import file lists.</summary>
    public required List<string> AdoptedFiles { get; init; }

    private bool IsAbandoned => gathered.IsOverLimit || spec.Loaded.LacksValues;

    public void ReadSettings()
    {
        var place = spec.Loaded.Places.File;
        if (spec.Loaded.Rows.Count > 0)
        {
            var file = new FileReading(place?.File ?? "", new FileEntry(new("")), Diagnostics) { IsSettings = true };
            Read(place, () => Screened(spec.Loaded.Rows, file));
        }
    }

    public void ReadFiles()
    {
        var read = new HashSet<string>();
        List<RuleSource> sources = [.. AdoptedFiles.Select(path => new RuleSource(path)), .. spec.AllSources];
        foreach (var source in sources.Where(source => !source.IsPlain).Concat(sources.Where(source => source.IsPlain)))
        {
            var place = source.Location ?? spec.Loaded.Places.Of("ruleFiles", source.Path);
            int errors = Diagnostics.ErrorCount;

            // A file may have several entries, for its sheets or paths. A pattern that matches it too adds nothing.
            var paths = Match(source, place).FindAll(path => read.Add(spec.Files.FullPath(path)) || !source.IsPlain);
            if (Diagnostics.Try(place, () => new FileEntry(source)) is not { } entry)
            {
                gathered.IsPartial = true;
                continue;
            }

            var use = new EntryUse(entry);
            foreach (string path in paths)
            {
                var others = Unselected.OthersOf(source, spec);
                var file = new FileReading(path, entry, Diagnostics) { Use = use, OtherSelections = others };
                Read(new Location(path), () => Rows(file));
            }

            if (!source.IsPlain && Diagnostics.ErrorCount == errors && !IsAbandoned)
            {
                use.Finish(source.Location ?? new Location(source.Path), Diagnostics);
            }
        }

        foreach (var group in gathered.Described)
        {
            gathered.Groups.TryAdd(group.Key, group.Location);
        }
    }

    /// <summary>Reports what shows only in whole columns, once all groups are known.</summary>
    public void Finish() =>
        screens.ForEach(screen =>
            screen.Finish(key => gathered.Groups.ContainsKey(key) || gathered.FlowEnds.ContainsKey(key))
        );

    private void Read(Location? place, Func<IEnumerable<Row>> rows)
    {
        if (Diagnostics.ErrorCount > Limits.Errors || IsAbandoned)
        {
            return;
        }

        try
        {
            foreach (var row in rows())
            {
                reader.Read(row);
                if (Diagnostics.ErrorCount > Limits.Errors)
                {
                    throw Limits.Exceeded("errors, so the rest was not read", Limits.Errors, "fix these first");
                }
            }
        }
        catch (InputException problem)
        {
            Diagnostics.Error(problem, place);
            gathered.IsPartial = true;
        }
    }

    private IEnumerable<Row> Rows(FileReading file)
    {
        var shared = SharedFlows.Known(spec, file);

        // Other stacks may take this reading over, so it keeps its problems apart.
        var alone = file with { Diagnostics = new DiagnosticBag(), Use = new EntryUse(file.Entry) };
        try
        {
            foreach (var row in shared is null ? FirstReading(file, alone) : shared.For(spec, file, peers, reader))
            {
                yield return row;
            }
        }
        finally
        {
            Diagnostics.AddAll(alone.Diagnostics);
        }
    }

    private IEnumerable<Row> FirstReading(FileReading file, FileReading alone)
    {
        var content = FileContent.Read(spec.Files, file.Path, file.Source.Select, file.Entry.Score, alone.Diagnostics);
        var rows = RuleFile.Rows(content, alone, spec.Loaded.Profiles, gathered.Described).GetEnumerator();
        var flows = new List<Row>();
        bool hasMore;
        while ((hasMore = rows.MoveNext()) && rows.Current.Context.IsFlow)
        {
            flows.Add(rows.Current);
        }

        IEnumerable<Row> Rest()
        {
            for (; hasMore; hasMore = rows.MoveNext())
            {
                yield return rows.Current;
            }

            file.Use.Add(alone.Use);
        }

        bool isTableOfFlows = !hasMore && content.Values is null;
        return isTableOfFlows && SharedFlows.Of(spec, alone, flows) is { } shared
            ? shared.For(spec, file, peers, reader)
            : Screened(flows.Concat(Rest()), file);
    }

    private IEnumerable<Row> Screened(IEnumerable<Row> rows, FileReading file)
    {
        var screen = new Screens(file);
        screens.Add(screen);
        var exported = new List<Row>();
        bool isNamed = false;
        foreach (var row in rows)
        {
            if (!isNamed && NamesakeScreen.Applies(file, row))
            {
                namesakes.Check(file, row.Location);
                isNamed = true;
            }

            if (!screen.Accepts(row))
            {
                reader.Refuse(row);
            }
            else if (row[Field.GroupId] is null)
            {
                yield return row;
            }
            else
            {
                exported.Add(row);
            }
        }

        // A group's key depends on whether another ID has the same name.
        if (exported.Count > 0)
        {
            reader.Survey(exported);
        }

        foreach (var row in exported)
        {
            yield return row;
        }
    }

    private List<string> Match(RuleSource source, Location? place)
    {
        if (AdoptedFiles.Contains(source.Path))
        {
            return [source.Path];
        }

        var matches = Diagnostics.Try(place, () => spec.Files.Match(source.Path)) ?? [];
        if (matches.Count > 0 && (place is null || spec.Files.Exists(matches[0])))
        {
            return matches;
        }

        Diagnostics.Error(
            Codes.FileAccess,
            place,
            $"no file matches {Wording.Quote(source.Path)}, and deploying without it would delete its rules: check "
                + "the path, which is relative to Pulumi.yaml"
        );
        gathered.IsPartial = true;
        return [];
    }
}
