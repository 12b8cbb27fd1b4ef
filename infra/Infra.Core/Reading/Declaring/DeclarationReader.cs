using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Imports;
using Infra.Core.Reading.Infer;
using Infra.Core.Reading.Tables;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>Takes a stack's files, settings and code through the stages of reading.</summary>
internal sealed class DeclarationReader
{
    private readonly Gathered gathered = new();
    private readonly List<Screens> screens = [];
    private readonly NamesakeScreen namesakes;
    private readonly DiagnosticBag diagnostics = new();
    private readonly StackSpec spec;
    private readonly ImportFile imports;

    private DeclarationReader(StackSpec spec)
    {
        (this.spec, namesakes) = (spec, new(spec));
        diagnostics.AddRange(spec.Loaded.Problems);
        imports = (
            spec.Adopted is { } path
                ? diagnostics.Try(null, () => ImportFile.Read(spec.Files, path, diagnostics))
                : null
        ) ?? new ImportFile("");
    }

    /// <param name="spec">The stack.</param>
    /// <param name="moreKeys">The keys of groups that are about to be adopted, by ID.</param>
    public static Declarations Read(StackSpec spec, IReadOnlyDictionary<string, string>? moreKeys = null) =>
        new DeclarationReader(spec).Read(new(moreKeys ?? TagSet.Empty));

    private Declarations Read(Dictionary<string, string> keys)
    {
        var coming = keys.Values.ToHashSet();
        var adopted = imports.ByCurrentKey(spec.Groups);
        foreach (var (key, group) in adopted)
        {
            keys[group.Id] = key;
            if (group.IsEmpty)
            {
                gathered.Groups[key] = imports.Location;
            }
        }

        foreach (var group in spec.Groups)
        {
            gathered.Groups[group.Key] = group.Location;
        }

        var variables = new Variables(spec, diagnostics);
        var existing = spec.Loaded.LacksValues ? [] : ExistingIds(variables, keys);
        var peers = new PeerReader(spec, variables, keys, diagnostics);
        var reader = new RowReader(gathered, variables, peers, diagnostics);
        AddDefaultGroup();
        Read(reader, spec.Loaded.Places.File, () =>
            spec.Loaded.Rows.Count == 0
                ? []
                : Screened(
                    spec.Loaded.Rows,
                    new FileReading(spec.Loaded.Places.File?.File ?? "", new FileEntry(new("")), diagnostics)
                    {
                        IsSettings = true,
                    },
                    reader
                )
        );
        ReadFiles(reader);

        foreach (var (key, place) in spec.GroupsInCode)
        {
            gathered.Groups.TryAdd(key, place);
        }

        foreach (var rule in spec.Rules)
        {
            diagnostics.Try(rule.Location, () => AddFromCode(rule, peers));
        }

        ResolveExportedIds();
        gathered.References.AddRange(peers.OwnNames);
        screens.ForEach(screen =>
            screen.Finish(key => gathered.Groups.ContainsKey(key) || gathered.FlowEnds.ContainsKey(key))
        );

        if (!IsAbandoned)
        {
            // A group that is about to be adopted has no rows yet.
            gathered.References.RemoveAll(mention => coming.Contains(mention.Key));
            ReferenceCheck.Run(spec, diagnostics, gathered);
            SuccessorRules.Expand(spec, gathered, diagnostics);
        }

        // A policy's patterns may match the groups that are coming, so it waits for them.
        var policy =
            IsAbandoned || coming.Count > 0 || spec.Policy.Count == 0
                ? []
                : new PolicyReader(spec, variables, peers, diagnostics).Read(gathered.Groups);
        var succession = new Succession(spec);
        return new Declarations(spec, imports, diagnostics.Sorted())
        {
            Adopted = adopted.Where(group => !succession.IsRetired(group.Key)).ToDictionary(),
            Groups = gathered.Groups,
            Described = gathered.Described,
            Rules = gathered.Rules,
            WithUnreadRows = gathered.WithUnreadRows,
            IsPartial = gathered.IsPartial,
            IsAbandoned = IsAbandoned,
            Existing = existing,
            Policy = policy,
            OtherNames = peers.OtherNames,
        };
    }

    private bool IsAbandoned => gathered.IsOverLimit || spec.Loaded.LacksValues;

    /// <summary>The IDs of other owners' groups by key. They join the keys by ID.</summary>
    private Dictionary<string, string> ExistingIds(Variables variables, Dictionary<string, string> keys)
    {
        var ids = new Dictionary<string, string>();
        foreach (var group in spec.Groups.Where(group => group.Id is not null))
        {
            ids[group.Key] = diagnostics.Try(group.Location, () =>
            {
                string id = variables.Expand(group.Id!) is [var only]
                    ? AwsId.Require("sg", only, Codes.Setting)
                    : throw new InputException(
                        Codes.Variable,
                        $"{group.Id} is not one ID: give each group a key of its own"
                    );
                return keys.TryAdd(id, group.Key) && keys.Count(pair => pair.Value == group.Key) == 1
                    ? id
                    : throw new InputException(
                        Codes.ImportConflict,
                        $"{id} or the key '{group.Key}' is adopted, or is another group of this stack too: remove 'id'"
                    );
            }) ?? "";
        }

        return ids;
    }

    private void Read(RowReader reader, Location? place, Func<IEnumerable<Row>> rows)
    {
        if (diagnostics.ErrorCount > Limits.Errors || IsAbandoned)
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
            gathered.IsPartial = true;
        }
    }

    private void ReadFiles(RowReader reader)
    {
        var read = new HashSet<string>();
        List<RuleSource> sources = [.. imports.RulePaths.Select(path => new RuleSource(path)), .. spec.AllSources];
        foreach (var source in sources.Where(source => !source.IsPlain).Concat(sources.Where(source => source.IsPlain)))
        {
            var place = source.Location ?? spec.Loaded.Places.Of("ruleFiles", source.Path);
            int errors = diagnostics.ErrorCount;

            // A file may have several entries, for its sheets or paths. A pattern that matches it too adds nothing.
            var paths = Match(source, place).FindAll(path => read.Add(spec.Files.FullPath(path)) || !source.IsPlain);
            if (diagnostics.Try(place, () => new FileEntry(source)) is not { } entry)
            {
                gathered.IsPartial = true;
                continue;
            }

            var use = new EntryUse(entry);
            foreach (string path in paths)
            {
                Read(reader, new Location(path), () => Rows(new(path, entry, diagnostics) { Use = use }, reader));
            }

            if (!source.IsPlain && diagnostics.ErrorCount == errors && !IsAbandoned)
            {
                use.Finish(source.Location ?? new Location(source.Path), diagnostics);
            }
        }

        foreach (var group in gathered.Described)
        {
            gathered.Groups.TryAdd(group.Key, group.Location);
        }
    }

    private IEnumerable<Row> Rows(FileReading file, RowReader reader) =>
        Screened(
            RuleFile.Rows(
                FileContent.Read(spec.Files, file.Path, file.Source.Select, file.Entry.Score, diagnostics),
                file,
                spec.Loaded.Profiles,
                gathered.Described
            ),
            file,
            reader
        );

    private IEnumerable<Row> Screened(IEnumerable<Row> rows, FileReading file, RowReader reader)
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
        if (imports.RulePaths.Contains(source.Path))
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
            $"no file matches {Wording.Quote(source.Path)}, and deploying without it would delete its rules: check "
                + "the path, which is relative to Pulumi.yaml"
        );
        gathered.IsPartial = true;
        return [];
    }

    private void AddDefaultGroup()
    {
        if (spec.DefaultGroup is not { } group)
        {
            return;
        }

        var place = spec.Loaded.Places.Of("defaultGroup") ?? new Location("defaultGroup");
        gathered.Groups.TryAdd(Key.Default, place);
        if (group.ManageIngress)
        {
            gathered.Add(
                new RuleSpec(new Rule(Key.Default, Direction.Ingress, Service.All, Peer.Group(Key.Default)), place)
            );
        }

        if (group.ManageEgress)
        {
            gathered.Add(new RuleSpec(new Rule(Key.Default, Direction.Egress, Service.All, Peer.AnyIpv4), place));
        }
    }

    private bool AddFromCode(RuleSpec rule, PeerReader peers)
    {
        gathered.Groups.TryAdd(rule.Rule.Group, rule.Location);
        foreach (var found in peers.Resolve(rule.Rule.Peer, rule.Location))
        {
            var peer = found ?? Peer.Group(rule.Rule.Group);
            gathered.References.AddRange(peer.Kind == PeerKind.Group ? [new Mention(peer.Value, rule.Location)] : []);
            var own = rule with
            {
                Rule = rule.Rule with { Peer = peer },
                Description = rule.Description is "" ? null : rule.Description,
                IsFromCode = true,
            };
            gathered.Add(own);
            if (rule.HasBothEnds && peer.Kind == PeerKind.Group)
            {
                var (group, direction, service, _) = own.Rule;
                var opposite = direction == Direction.Ingress ? Direction.Egress : Direction.Ingress;
                gathered.Add(own with { Rule = new Rule(peer.Value, opposite, service, Peer.Group(group)) });
            }
        }

        return true;
    }

    // A console export refers to its own groups by ID.
    private void ResolveExportedIds()
    {
        for (int i = 0; gathered.ExportedKeys.Count > 0 && i < gathered.Rules.Count; i++)
        {
            var rule = gathered.Rules[i];
            if (gathered.ExportedKeys.TryGetValue(rule.Rule.Peer.Value, out string? key))
            {
                gathered.Rules[i] = rule with { Rule = rule.Rule with { Peer = Peer.Group(key) } };
            }
        }
    }
}
