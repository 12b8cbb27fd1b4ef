using Infra.Core.Rows;
using Infra.Core.RuleFiles;
using Infra.Core.Spec;
using Infra.Core.Tables;

namespace Infra.Core.Planning;

/// <summary>Gathers a stack's groups and rules from its files, its settings and code.</summary>
internal sealed class LayoutBuilder(PlanContext context)
{
    private readonly Layout layout = new();
    private readonly List<DroppedCells> dropped = [];
    private readonly StackSpec spec = context.Spec;
    private readonly DiagnosticBag diagnostics = context.Diagnostics;

    /// <param name="moreKeys">The keys of groups that are about to be adopted, by ID.</param>
    public Layout Build(IReadOnlyDictionary<string, string>? moreKeys = null)
    {
        var keys = new Dictionary<string, string>(moreKeys ?? TagSet.Empty);
        foreach (var (key, group) in context.Adopted)
        {
            keys[group.Id] = key;
            if (group.IsEmpty)
            {
                layout.Groups[key] = context.Imports.Location;
            }
        }

        foreach (var group in spec.Groups)
        {
            layout.Groups[group.Key] = group.Location;
        }

        var peers = new PeerReader(spec, context.Variables, keys, diagnostics);
        var reader = new RowReader(layout, context.Variables, peers, diagnostics);
        AddDefaultGroup();
        Read(reader, spec.Places.File, () => spec.Rows);
        ReadFiles(reader);

        foreach (var rule in spec.Rules)
        {
            diagnostics.Try(rule.Location, () => AddFromCode(rule, peers));
        }

        ResolveExportedIds();
        dropped.ForEach(cells =>
            cells.Finish(key => layout.Groups.ContainsKey(key) || layout.FlowEnds.ContainsKey(key))
        );

        return layout;
    }

    private void Read(RowReader reader, Location? place, Func<IEnumerable<Row>> rows)
    {
        if (diagnostics.ErrorCount > Limits.Errors || layout.IsOverLimit)
        {
            return;
        }

        try
        {
            foreach (var row in rows())
            {
                reader.Read(row);
                if (diagnostics.ErrorCount > Limits.Errors)
                {
                    throw Limits.Exceeded("errors, so the rest was not read", Limits.Errors, "fix these first");
                }
            }
        }
        catch (InputException problem)
        {
            diagnostics.Error(problem, place);
            layout.IsPartial = true;
        }
    }

    private void ReadFiles(RowReader reader)
    {
        var read = new HashSet<string>();
        List<RuleSource> sources =
        [
            .. context.Imports.RulePaths.Select(path => new RuleSource(path)),
            .. spec.AllSources,
        ];
        foreach (var source in sources.Where(source => !source.IsPlain).Concat(sources.Where(source => source.IsPlain)))
        {
            var place = source.Location ?? spec.Places.Of("ruleFiles", source.Path);
            int errors = diagnostics.ErrorCount;

            // A file may have several entries, for its sheets or paths. A pattern that matches it too adds nothing.
            var paths = Match(source, place).FindAll(path => read.Add(spec.Files.FullPath(path)) || !source.IsPlain);
            if (diagnostics.Try(place, () => new ColumnMap(source)) is not { } map)
            {
                layout.IsPartial = true;
                continue;
            }

            foreach (string path in paths)
            {
                Read(reader, new Location(path), () => Rows(new FileReading(path, map, diagnostics), reader));
            }

            if (!source.IsPlain && diagnostics.ErrorCount == errors)
            {
                map.Finish(source.Location ?? new Location(source.Path), diagnostics);
            }
        }

        foreach (var group in layout.Described)
        {
            layout.Groups.TryAdd(group.Key, group.Location);
        }
    }

    private IEnumerable<Row> Rows(FileReading file, RowReader reader)
    {
        var cells = new DroppedCells(file.Source, diagnostics);
        dropped.Add(cells);
        var exported = new List<Row>();
        foreach (
            var row in RuleFile.Rows(
                spec.Files.Read(file.Path, Limits.RuleFileBytes),
                file,
                spec.Profiles,
                layout.Described
            )
        )
        {
            if (!cells.Accepts(row))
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
        if (context.Imports.RulePaths.Contains(source.Path))
        {
            return [source.Path];
        }

        var matches = diagnostics.Try(place, () => spec.Files.Match(source.Path)) ?? [];
        if (matches.Count > 0 && (place is null || spec.Files.Exists(matches[0])))
        {
            return matches;
        }

        diagnostics.Error(
            Codes.FileAccess,
            place,
            $"no file matches {Wording.Quote(source.Path)}, and deploying without it would delete its rules: "
                + "check the path, which is relative to Pulumi.yaml"
        );
        layout.IsPartial = true;
        return [];
    }

    private void AddDefaultGroup()
    {
        if (spec.DefaultGroup is not { } group)
        {
            return;
        }

        var place = spec.Places.Of("defaultGroup") ?? new Location("defaultGroup");
        layout.Groups.TryAdd(Key.Default, place);
        if (group.ManageIngress)
        {
            layout.Add(
                new RuleSpec(new Rule(Key.Default, Direction.Ingress, Service.All, Peer.Group(Key.Default)), place)
            );
        }

        if (group.ManageEgress)
        {
            layout.Add(new RuleSpec(new Rule(Key.Default, Direction.Egress, Service.All, Peer.AnyIpv4), place));
        }
    }

    private bool AddFromCode(RuleSpec rule, PeerReader peers)
    {
        layout.Groups.TryAdd(rule.Rule.Group, rule.Location);
        foreach (var found in peers.Resolve(rule.Rule.Peer, rule.Location))
        {
            var peer = found ?? Peer.Group(rule.Rule.Group);
            layout.References.AddRange(peer.Kind == PeerKind.Group ? [new Mention(peer.Value, rule.Location)] : []);
            layout.Add(
                rule with
                {
                    Rule = rule.Rule with { Peer = peer },
                    Description = rule.Description is "" ? null : rule.Description,
                }
            );
        }

        return true;
    }

    // A console export refers to its own groups by ID.
    private void ResolveExportedIds()
    {
        for (int i = 0; layout.ExportedKeys.Count > 0 && i < layout.Rules.Count; i++)
        {
            var rule = layout.Rules[i];
            if (layout.ExportedKeys.TryGetValue(rule.Rule.Peer.Value, out string? key))
            {
                layout.Rules[i] = rule with { Rule = rule.Rule with { Peer = Peer.Group(key) } };
            }
        }
    }
}
