using Infra.Core.Planning;
using Infra.Core.Planning.Traffic;
using Infra.Core.Reading.Imports;

namespace Infra.Terraform.Adoption;

/// <summary>
/// Waives the findings of rules that are adopted as they are, so that none blocks the next deployment.
/// </summary>
internal static class AdoptedFindings
{
    /// <param name="plan">The stack as it will be.</param>
    /// <param name="keys">The keys of the groups that are adopted now. An earlier rule that names one can be judged
    /// only now.</param>
    /// <param name="imports">Takes the waivers.</param>
    /// <param name="diagnostics">Is told of them.</param>
    public static void Waive(Plan plan, ICollection<string> keys, ImportFile imports, DiagnosticBag diagnostics)
    {
        var audit = new Audit(plan, new DiagnosticBag());
        audit.Run([.. Findings.All.Except([Finding.Expired])], default);
        var silent = plan
            .Rules.GroupBy(rule => rule.Rule.Group)
            .Where(rules =>
                plan.Spec.FailOn.Contains(Finding.NoEgress)
                && rules.All(rule =>
                    rule.Rule.Direction == Direction.Ingress && !rule.Spec.Waivers.ContainsKey(Finding.NoEgress)
                )
            );
        var found = audit
            .Found.Concat(silent.Select(rules => (Finding: Finding.NoEgress, Rule: rules.First())))
            .Where(item =>
                item.Rule.ImportId is not null
                || (
                    item.Finding == Finding.OneSided
                    && keys.Contains(item.Rule.Rule.Peer.Value)
                    && plan.Group(item.Rule.Rule.Group)!.ImportId is not null
                )
            )
            .ToList();
        foreach (var (finding, rule) in found)
        {
            imports.Waived[rule.Resource] = [.. imports.Waived.GetValueOrDefault(rule.Resource) ?? [], finding];
        }

        foreach (var same in found.GroupBy(item => item.Finding, item => $"'{item.Rule.Rule}'"))
        {
            diagnostics.Warn(
                Codes.Waived,
                imports.Location,
                $"the finding '{same.Key.Name()}' is waived for {Wording.List(same)}, as adopted unchanged: 'sgctl "
                    + "report' lists the waivers, and taking one out of this file brings its finding back"
            );
        }
    }
}
