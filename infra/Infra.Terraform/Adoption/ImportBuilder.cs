using Infra.Core.Planning;
using Infra.Core.Planning.Checks;
using Infra.Core.Reading.Imports;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Terraform.Adoption;

/// <summary>Enters live groups and their rules in the import file.</summary>
/// <param name="context">The stack.</param>
/// <param name="imports">The file to add to.</param>
/// <param name="newKeys">The keys of the groups to enter, by ID.</param>
/// <param name="deployed">The same for the groups that the stack has created.</param>
internal sealed class ImportBuilder(
    PlanContext context,
    ImportFile imports,
    Dictionary<string, string> newKeys,
    Dictionary<string, string> deployed
)
{
    private readonly Dictionary<string, string> keys = context
        .Adopted.Select(group => KeyValuePair.Create(group.Value.Id, group.Key))
        .Concat(newKeys)
        .Concat(deployed)
        .Concat(context.Declared.Existing.Select(group => KeyValuePair.Create(group.Value, group.Key)))
        .DistinctBy(group => group.Key)
        .ToDictionary();

    /// <summary>Gives the rows to write, for the live rules that have none.</summary>
    public List<NamedRule> Add(List<Candidate> candidates, ILiveSource live, AdoptRequest request)
    {
        var earlier = imports.Groups.ToDictionary(group => group.Value.Id);
        var rules = live.Rules(newKeys.Keys);
        var liveRules = rules.ToLookup(rule => rule.Rule.Group);
        var declared = context
            .Declared.Rules.Select(row => new PlannedRule(ResourceNames.Of(row.Rule), row))
            .ToLookup(row => row.Rule.Group);
        var values = new LiveValues(context.Spec, live);
        var importer = new RuleImports(context, keys, new RuleNames(request.States));
        var entered = new HashSet<string>();
        var foreign = new HashSet<Rule>();
        foreach (var (group, _) in candidates)
        {
            var rows = declared[keys[group.Id]].ToList();
            var match = RuleMatch.ByContent(context.Spec, rows, keys, values, _ => group.Name);
            var changes = match.With(liveRules[group.Id]);
            IEnumerable<LiveRule> Those(Pairing pairing) =>
                changes.Where(change => change.Pairing == pairing).Select(change => change.Live!);
            foreign.UnionWith(Those(Pairing.Foreign).Select(rule => rule.Identity));
            var rowless = Those(Pairing.Stray).ToList();
            if (earlier.TryGetValue(group.Id, out var known))
            {
                // A finished cutover starts again for strays, and for a group that is named by its ID: a rule that has
                // a row may still be missing from Pulumi's state, and importing one that it holds changes nothing.
                if (known.Value.Pending is null && rowless.Count == 0 && !request.GroupIds.Contains(group.Id))
                {
                    continue;
                }

                CheckUnchanged(known.Value, rowless);
                imports.Groups.Remove(known.Key);
            }

            var pending = importer.Of(changes);
            entered.Add(group.Id);
            imports.Groups[keys[group.Id]] = new AdoptedGroup(group.Id, group.Name, group.Description, group.VpcId!)
            {
                Tags = group.Tags,
                IsEmpty = pending.Count == 0,
                Pending = pending,
            };
        }

        importer.CompareWithStates(request.States, rules, entered, foreign);

        RaiseQuota(rules);
        return importer.NewRows;
    }

    // EC2 accepted these rules, so the account's quota is at least their number.
    private void RaiseQuota(IEnumerable<LiveRule> rules)
    {
        int most = rules
            .GroupBy(live => (live.Rule.Group, live.Rule.Direction), live => Weight.Of(live.Rule.Peer.Kind))
            .Select(weights => Weight.Sum(weights).Most)
            .DefaultIfEmpty()
            .Max();
        imports.RulesPerGroup = Math.Max(imports.RulesPerGroup, most > context.Spec.RulesPerGroup ? most : 0);
    }

    // If Pulumi has imported the ID already, a second name for it would import it again and then delete it.
    private void CheckUnchanged(AdoptedGroup known, List<LiveRule> rowless)
    {
        var names = (known.Pending ?? []).ToDictionary(rule => rule.Value.Id, rule => rule.Key);
        foreach (var rule in rowless)
        {
            if (names.TryGetValue(rule.Id!, out string? name) && name != ResourceNames.Of(rule.WithKeys(keys)))
            {
                throw new InputException(
                    Codes.ImportConflict,
                    $"{rule.Id} waits to be imported as {name}, and is now '{rule.WithKeys(keys)}' in EC2: change it "
                        + "back, or revoke it and add it as a new rule"
                );
            }
        }
    }
}
