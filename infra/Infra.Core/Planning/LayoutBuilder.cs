using Infra.Core.Rows;
using Infra.Core.Spec;
using Infra.Core.Tables;

namespace Infra.Core.Planning;

/// <summary>Gathers a stack's groups and rules from its files, its settings and code.</summary>
internal sealed class LayoutBuilder(PlanContext context)
{
    private readonly Layout layout = new();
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
        foreach (string path in Files())
        {
            Read(reader, new Location(path), () =>
                RuleFile.Rows(spec.Files.Read(path, Limits.RuleFileBytes), path, diagnostics)
            );
        }

        foreach (var rule in spec.Rules)
        {
            diagnostics.Try(rule.Location, () => AddFromCode(rule, peers));
        }

        ResolveExportedIds();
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

    private List<string> Files()
    {
        var paths = new List<string>(context.Imports.RulePaths);
        foreach (string pattern in spec.RuleFiles)
        {
            var place = spec.Places.Of("ruleFiles", pattern);
            var matches = diagnostics.Try(place, () => spec.Files.Match(pattern)) ?? [];
            if (matches.Count == 0 || (place is not null && !spec.Files.Exists(matches[0])))
            {
                diagnostics.Error(
                    Codes.FileAccess,
                    place,
                    $"no file matches {Wording.Quote(pattern)}, and deploying "
                        + "without it would delete its rules: check the path, which is relative to Pulumi.yaml"
                );
                layout.IsPartial = true;
            }
            else
            {
                paths.AddRange(matches);
            }
        }

        return [.. paths.DistinctBy(spec.Files.FullPath)];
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
