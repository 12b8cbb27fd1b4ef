using Infra.Core.Instances;
using Infra.Core.PrefixLists;
using Infra.Core.Roles;
using Infra.Core.Spec;

namespace Infra.Core.Settings;

/// <summary>Reads the top-level settings into a spec.</summary>
internal static class StackSettings
{
    public const string Names =
        "vpc ruleFiles variables profiles groups defaultGroup tags protectGroups rulesPerGroup "
        + "adopted failOn prefixLists roles instances";

    public static void Read(Setting settings, StackSpec spec)
    {
        var origin = spec.Origin;
        var section = new Section(settings, origin, Names);
        foreach (var (key, place, value) in settings.Map())
        {
            string name = Array.Find(Names.Split(' '), known => Spelling.Same(known, key)) ?? key;
            origin.Places[name] = place;
            if (name != "variables" && FirstSecret(value) is { } secret)
            {
                origin.Problems.Warn(
                    Codes.Unseen,
                    secret.Location,
                    "this secret is used as plain text, and may show "
                        + "in resource names: only a peer under 'variables' stays secret"
                );
            }
        }

        section.With("vpc", value => spec.Vpc = Vpc(new Section(value, origin, "id cidr")));
        section.With(
            "ruleFiles",
            value =>
                value
                    .List()
                    .ForEach(file =>
                        origin.Attempt(
                            file.Location,
                            () =>
                            {
                                spec.RuleFiles.Add(file.Text());
                                origin.Places[$"ruleFiles/{file.Text()}"] = file.Location;
                            }
                        )
                    )
        );
        section.Each("variables", entry => Variable(entry, spec));
        section.Each("tags", tag => spec.Tags[tag.Key] = tag.Value.IsNull ? "" : tag.Value.Text());
        section.With("protectGroups", value => spec.ProtectGroups = value.Flag());
        section.With("rulesPerGroup", value => spec.RulesPerGroup = value.Number(1, Limits.Rules));
        section.With("adopted", value => spec.Adopted = value.Text());
        section.With(
            "failOn",
            value =>
                spec.FailOn.UnionWith(
                    value.List().SelectMany(item => item.Text() == "all" ? Findings.All : [item.Parse(Findings.Parse)])
                )
        );
        section.With(
            "defaultGroup",
            value =>
            {
                var group = new Section(value, origin, "manageIngress manageEgress");
                spec.DefaultGroup = new(
                    group.Get("manageIngress", v => v.Flag()),
                    group.Get("manageEgress", v => v.Flag())
                );
            }
        );

        var groups = new GroupSettings(spec);
        section.Each("profiles", groups.ReadProfile);
        section.Each("groups", groups.ReadGroup);
        section.Each("prefixLists", entry => spec.PrefixLists.Add(PrefixListSettings.Read(entry, origin)));
        section.Each("roles", entry => spec.Roles.Add(RoleSettings.Read(entry, origin)));
        section.Each("instances", entry => spec.Instances.Add(InstanceSettings.Read(entry, origin)));
    }

    private static VpcSpec Vpc(Section vpc) =>
        (vpc["id"], vpc["cidr"]) switch
        {
            ({ } id, null) => id.Parse(VpcSpec.Existing),
            (null, { } cidr) => cidr.Parse(VpcSpec.Create),
            _ => throw new InputException(
                Codes.Setting,
                "'vpc' needs either 'id', to use a VPC, or 'cidr', to create "
                    + "one: give exactly one, or remove 'vpc' for the default VPC",
                vpc.Location
            ),
        };

    private static void Variable(Entry entry, StackSpec spec)
    {
        spec.Origin.Places[$"variables/{entry.Key}"] = entry.Location;
        // It counts as defined even if its value is wrong, or every row that uses it would be reported too.
        spec.Variables[entry.Key] = ["0.0.0.0/32"];
        if (entry.Value.IsNull)
        {
            throw new InputException(
                Codes.Variable,
                $"{Wording.Quote(entry.Key)} has no value: give one, or [] for none"
            );
        }

        if (entry.Value.Items is null && TrySecret(entry.Key, entry.Value, spec))
        {
            spec.Variables.Remove(entry.Key);
            return;
        }

        spec.Variables[entry.Key] =
        [
            .. entry
                .Value.List()
                .Select(
                    (item, index) =>
                        TrySecret($"{entry.Key}.{index + 1}", item, spec)
                            ? $"${{{entry.Key}.{index + 1}}}"
                            : item.Text()
                ),
        ];
    }

    // A secret stands in resource names by its variable, so sgctl and Pulumi agree on names, and none reveals it.
    private static bool TrySecret(string name, Setting value, StackSpec spec)
    {
        if (value.Ciphertext is { } ciphertext)
        {
            spec.DeferredVariables[name] = PeerKind.Unknown;
            spec.Origin.Ciphertexts[name] = ciphertext;
            spec.Origin.Problems.Warn(
                Codes.Unseen,
                value.Location,
                $"${{{name}}} is a secret, which sgctl cannot "
                    + "read, so its rules show the variable and their peer is not checked: "
                    + "--config-json gives the value"
            );
        }
        else if (value.IsSecret)
        {
            var peer = new DiagnosticBag().Try(null, () => Peer.Parse(value.Text().Trim()));
            spec.DeferredVariables[name] = peer is { Kind: not PeerKind.Group }
                ? peer.Kind
                : throw new InputException(
                    Codes.Variable,
                    $"the secret ${{{name}}} is not one range or ID: set it to one such as 10.0.0.0/8, "
                        + "and use a list of secrets for several",
                    value.Location
                );
            spec.Origin.Secrets[name] = peer.Value;
        }

        return value.Ciphertext is not null || value.IsSecret;
    }

    private static Setting? FirstSecret(Setting value) =>
        value.IsSecret
            ? value
            : (value.Items ?? value.Entries?.Select(entry => entry.Value) ?? [])
                .Select(FirstSecret)
                .FirstOrDefault(secret => secret is not null);
}
