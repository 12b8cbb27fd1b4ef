using System.Text.RegularExpressions;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Layouts;

/// <summary>
/// Rewrites the variables of terraform-aws-modules/security-group as plain rules. There a rule may be just a name, and
/// takes its peers from a list beside it:
/// <code>
/// ingress_rules       = ["ssh-tcp"]       becomes   ingress_rules = [
/// ingress_cidr_blocks = ["10.0.0.0/8"]                { protocol = "tcp", ports = 22, cidr_blocks = ["10.0.0.0/8"] }]
/// </code>
/// </summary>
internal static partial class ModuleVariables
{
    /// <summary>The variables with their rules spelt out, and without the lists that went into them.</summary>
    public static List<Entry> Expand(List<Entry> variables, FileReading file)
    {
        var used = new HashSet<string>();
        var expanded = variables.ConvertAll(variable =>
        {
            if (Name().Match(variable.Key) is not { Success: true } name || variable.Value.Items is not { } rules)
            {
                return variable;
            }

            string stem = name.Groups["owner"].Value + name.Groups["way"].Value;
            Setting? Beside(string list)
            {
                var found = variables.Find(other => other.Key == $"{stem}_{list}" && !other.Value.IsNull);
                used.UnionWith(found is null ? [] : [found.Key]);
                return found?.Value;
            }

            return variable with
            {
                Value = variable.Value with { Items = rules.ConvertAll(rule => Expand(rule, name, Beside, file)) },
            };
        });
        return expanded.FindAll(variable =>
            !used.Contains(variable.Key) && !variable.Key.StartsWith("number_of_computed_", StringComparison.Ordinal)
        );
    }

    private static Setting Expand(Setting rule, Match variable, Func<string, Setting?> beside, FileReading file)
    {
        var place = rule.Location;
        string kind = variable.Groups["kind"].Value;
        string? name = rule["rule"]?.Scalar ?? rule.Scalar;
        var named = name is null ? null : NamedRules.Find(name);
        List<Entry> keys = [.. rule.Entries ?? []];
        bool Has(Predicate<Field> wanted) => keys.Exists(key => wanted(Fields.Find(key.Key)));
        void Add(string key, string text) => keys.Add(new Entry(key, place, new Setting(place) { Scalar = text }));
        if (named is var (protocol, ports))
        {
            keys.RemoveAll(key => key.Key == "rule");
            (Field, string)[] implied = [(Field.Protocol, protocol), (Field.Ports, ports), (Field.Description, name!)];
            foreach (var (field, text) in implied)
            {
                if (!Has(other => Fields.Overlap(other, field)))
                {
                    Add(field.ToString(), text);
                }
            }
        }
        else if (rule.Entries is null)
        {
            return rule;
        }
        else if (name is not null && !Has(Fields.IsPort))
        {
            throw new InputException(
                Codes.Ports,
                $"{Wording.Quote(name)} is not a named rule of terraform-aws-modules/security-group: give the rule's "
                    + "protocol and ports",
                place
            );
        }

        if (!Has(Fields.IsPeer) && kind == "with_self")
        {
            Add("self", "true");
        }

        var lists = new List<string>();
        if (!Has(Fields.IsPeer) && kind != "with_source_security_group_id")
        {
            lists.AddRange(kind == "rules" ? ["cidr_blocks", "ipv6_cidr_blocks"] : [kind["with_".Length..]]);
        }

        // The module adds its prefix lists to every kind of rule but these.
        if (kind is not ("with_cidr_blocks" or "with_prefix_list_ids") && (kind != "rules" || lists.Count > 0))
        {
            lists.Add("prefix_list_ids");
        }

        foreach (string list in lists)
        {
            if (beside(list) is { } peers)
            {
                keys.Add(new Entry(list, place, peers));
            }
            else if (
                named is not null
                && list != "prefix_list_ids"
                && variable.Groups["way"].Value == "egress"
                && file.Entry.Set(Fields.IsPeer) is null
            )
            {
                Add(list, list == "cidr_blocks" ? "0.0.0.0/0" : "::/0");
                file.Diagnostics.Warn(
                    Codes.AllowsMore,
                    place,
                    $"there is no 'egress_{list}', so this rule goes to {keys[^1].Value.Scalar}, as in the module: "
                        + "set that variable, to [] for none"
                );
            }
        }

        return new Setting(place) { Entries = keys };
    }

    [GeneratedRegex(
        "^(?<owner>.*?)(computed_)?(?<way>ingress|egress)_"
            + "(?<kind>rules|with_(self|(ipv6_)?cidr_blocks|source_security_group_id|prefix_list_ids))$"
    )]
    private static partial Regex Name();
}
