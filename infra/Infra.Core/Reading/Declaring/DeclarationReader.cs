using Infra.Core.Reading.Imports;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>Takes a stack's files, settings and code through the stages of reading.</summary>
internal sealed class DeclarationReader
{
    private readonly Gathered gathered = new();
    private readonly DiagnosticBag diagnostics = new();
    private readonly StackSpec spec;
    private readonly ImportFile imports;

    private DeclarationReader(StackSpec spec)
    {
        this.spec = spec;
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
        var sources = new RowSources(spec, gathered, new RowReader(gathered, variables, peers, diagnostics), peers)
        {
            Diagnostics = diagnostics,
            AdoptedFiles = [.. imports.RulePaths],
        };
        AddDefaultGroup();
        sources.ReadSettings();
        sources.ReadFiles();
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
        sources.Finish();
        if (!IsAbandoned)
        {
            // A group that is about to be adopted has no rows yet.
            gathered.References.RemoveAll(mention => coming.Contains(mention.Key));
            ReferenceCheck.Run(spec, diagnostics, gathered);
            SuccessorRules.Expand(spec, gathered, diagnostics);
        }

        // A policy's patterns may match the groups that are coming, so it waits for them.
        var policy =
            IsAbandoned || coming.Count > 0 || spec.AllPolicy.Count == 0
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
            Variables = variables,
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
