using Infra.Stacks.Live;
using Infra.Stacks.Writing;
using Infra.Terraform.State;

namespace Infra.Terraform.Adoption;

/// <summary>
/// The names that people gave their rules in Terraform: a key of <c>for_each</c>, or a resource's name.
/// </summary>
internal sealed class RuleNames(IEnumerable<TerraformState> states)
{
    private readonly ILookup<Rule, StateResource> resources = states
        .SelectMany(state => state.Resources)
        .Where(resource => resource.Group is null)
        .SelectMany(resource => resource.Rules.Select(rule => KeyValuePair.Create(rule.Identity, resource)))
        .ToLookup(pair => pair.Key, pair => pair.Value);

    public NamedRule RowOf(LiveRule rule, IReadOnlyDictionary<string, string> keys)
    {
        var row = rule.ToRow(keys);
        string? name = resources[rule.Identity].Select(resource => NameOf(resource, rule.Rule)).FirstOrDefault();
        return new NamedRule(
            row,
            name is null || name == row.Name || name == row.Description || !RuleCsv.CanHold(name) ? null : name
        );
    }

    private static string? NameOf(StateResource resource, Rule rule)
    {
        var last = resource.Steps[^1];

        // A key that holds the peer only repeats the rule, and would keep it from sharing a row.
        if (last.Key is { } key && key.Any(char.IsLetter) && !key.Contains(rule.Peer.BareId, StringComparison.Ordinal))
        {
            return key;
        }

        // A list in a module is named for its form, such as 'ingress_with_cidr_blocks'.
        bool isGeneric =
            (resource.Steps.Count > 1 && last.Key is not null)
            || Spelling.Fold(last.Name)
                is "this"
                    or "main"
                    or "rule"
                    or "rules"
                    or "ingress"
                    or "egress"
                    or "in"
                    or "out";
        return isGeneric ? null : last.Name;
    }
}
