using Infra.Core.Spec;

namespace Infra.Core.Planning.Checks;

/// <summary>Finds rules with different names that EC2 would take for one, and so refuse the second.</summary>
internal sealed class TwinCheck(PlanContext context, Dictionary<string, RuleSpec> byName)
{
    private readonly StackSpec spec = context.Spec;
    private readonly DiagnosticBag diagnostics = context.Diagnostics;

    /// <summary>
    /// Takes out each rule that repeats one whose peer has its account, and gives its name by the other's.
    /// </summary>
    public Dictionary<string, string> Run()
    {
        var merged = new Dictionary<string, string>();
        var seen = new Dictionary<string, RuleSpec>();
        var unusual = byName
            .Values.Where(row => row.Rule.Peer.Variable is not null || row.Rule.Peer.IsInOtherAccount)
            .ToList();
        foreach (var row in unusual)
        {
            string name = ResourceNames.Of(row.Rule, row.Rule.Group, Identity(row.Rule.Peer));
            var plain = byName.GetValueOrDefault(name);
            if (!seen.TryAdd(name, row))
            {
                Refuse(row, seen[name]);
            }
            else if (plain is not null && row.Rule.Peer.IsInOtherAccount)
            {
                byName.Remove(name);
                merged[ResourceNames.Of(row.Rule)] = name;
                diagnostics.Warn(
                    Codes.RepeatedRule,
                    plain.Location,
                    $"'{plain.Rule}' is also given at {row.Location} with the peer's account, and is kept once: "
                        + "remove this one"
                );
            }
            else if (plain is not null && !ReferenceEquals(plain, row))
            {
                Refuse(row, plain);
            }
        }

        CheckVpcRange(unusual);
        return merged;
    }

    private string Identity(Peer peer)
    {
        peer = spec.Loaded.Secrets.Reveal(peer);
        if (peer.Variable is { } name && spec.Loaded.Secrets.Ciphertexts.TryGetValue(name, out string? ciphertext))
        {
            return $"@@{ciphertext}";
        }

        return peer.IsInOtherAccount ? peer.BareId : ResourceNames.Peer(peer);
    }

    private void Refuse(RuleSpec row, RuleSpec twin) =>
        diagnostics.Error(
            row.Location,
            row.Rule.Peer.Variable is null && twin.Rule.Peer.Variable is null
                ? new Message(
                    Codes.RepeatedRule,
                    $"this rule repeats the one at {twin.Location} with another account for the same group: keep the "
                        + "right one"
                )
                : new Message(
                    Codes.RepeatedRule,
                    $"with its secret filled in, '{row.Rule}' repeats the rule at {twin.Location}: remove one"
                )
        );

    // The range of a VPC that exists is looked up at deployment, so any range of a VPC's size may be it.
    private void CheckVpcRange(List<RuleSpec> unusual)
    {
        var slots = unusual.Where(row => row.Rule.Peer.Variable == VariableNames.VpcCidr).ToDictionary(Slot);
        if (slots.Count == 0)
        {
            return;
        }

        foreach (var row in byName.Values)
        {
            if (
                row.Rule.Peer.Addresses is { IsV6: false, Length: >= 16 and <= 28 }
                && !row.Waivers.ContainsKey(Finding.Covered)
                && slots.TryGetValue(Slot(row), out var twin)
            )
            {
                diagnostics.Warn(
                    Codes.RepeatedRule,
                    row.Location,
                    $"if {row.Rule.Peer} is the VPC's range, this rule repeats the one with ${{vpc_cidr}} at "
                        + $"{twin.Location}, and EC2 refuses it: remove one. If it is not, write 'covered: REASON' "
                        + "under 'waive'"
                );
            }
        }
    }

    private static string Slot(RuleSpec row) => ResourceNames.Of(row.Rule, row.Rule.Group, "");
}
