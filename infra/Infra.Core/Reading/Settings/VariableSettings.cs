using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>
/// Reads <c>variables</c> and <c>secrets</c>. A secret stands in resource names by its variable, so that sgctl and
/// Pulumi agree on names, and no name reveals it.
/// </summary>
internal sealed class VariableSettings(StackDraft draft, DiagnosticBag problems)
{
    private readonly StackSpec spec = draft.Spec;
    private readonly HashSet<string> names = [];
    private readonly List<string> swept = [];

    public void Read(Section settings)
    {
        settings.Each("variables", entry => Read(entry, isAlwaysSecret: false));
        settings.Each("secrets", entry => Read(entry, isAlwaysSecret: true));
        if (swept.Count > 1)
        {
            problems.Warn(
                Codes.SecretName,
                draft.PlaceOf("variables"),
                $"one secret makes Pulumi mark all of 'variables' as secret, so the rules of {Wording.List(swept)} "
                    + "are named by variable: move the secrets to 'secrets'. The other rules then get new names, and "
                    + "'sgctl verify --pulumi-preview' prints the commands that keep them"
            );
        }
    }

    private void Read(Entry entry, bool isAlwaysSecret)
    {
        var (name, place, value) = entry;
        Claim(name, place);
        draft.Places[$"variables/{name}"] = place;

        // It counts as defined even if its value is wrong, or every row that uses it would be reported too.
        spec.Variables[name] = ["0.0.0.0/32"];
        if (value.IsNull)
        {
            throw new InputException(Codes.Variable, $"{Wording.Quote(name)} has no value: give one, or [] for none");
        }

        bool IsSecret(Setting item) => isAlwaysSecret || item.IsSecret || item.Ciphertext is not null;
        if (value.Items is null && value.Entries is null && IsSecret(value))
        {
            AddSecret(name, value, isAlwaysSecret);
            spec.Variables.Remove(name);
            return;
        }

        var values = new List<string>();
        foreach (var (key, item) in value.Members())
        {
            if (!IsSecret(item))
            {
                values.Add(item.Text());
                continue;
            }

            string own = $"{name}.{key ?? $"{values.Count + 1}"}";
            Claim(own, item.Location);
            AddSecret(own, item, isAlwaysSecret);
            values.Add($"${{{own}}}");
            if (key is null && (isAlwaysSecret || item.Ciphertext is not null))
            {
                problems.Warn(
                    Codes.SecretName,
                    item.Location,
                    "the rules of this secret are named by its position in the list, so removing an earlier item "
                        + $"makes 'pulumi up' collide: give it a variable of its own, or make '{name}' a map by name. "
                        + $"Under the key \"{values.Count}\" its rules keep their names"
                );
            }
        }

        spec.Variables[name] = values;
    }

    private void Claim(string name, Location place)
    {
        if (!names.Add(name))
        {
            throw new InputException(Codes.Variable, $"${{{name}}} is defined twice: keep one", place);
        }
    }

    private void AddSecret(string name, Setting value, bool isAlwaysSecret)
    {
        if (value.Ciphertext is { } ciphertext)
        {
            draft.Ciphertexts[name] = ciphertext;
        }
        else if (!isAlwaysSecret)
        {
            swept.Add($"${{{name}}}");
        }
        else if (!value.IsSecret)
        {
            problems.Warn(
                Codes.SecretName,
                value.Location,
                $"${{{name}}} is not encrypted: set it with 'pulumi config set --secret --path "
                    + $"{draft.Loaded.Namespace}:secrets.{name}'"
            );
        }

        if (value is { Ciphertext: not null, IsSecret: false })
        {
            spec.DeferredVariables[name] = PeerKind.Unknown;
            problems.Warn(
                Codes.HiddenValue,
                value.Location,
                $"${{{name}}} is a secret, which sgctl cannot read, so its rules show the variable and their peer is "
                    + "not checked: --config-json gives the value"
            );
            return;
        }

        // The parser's own message would show the value.
        var peer = Peer.Find(value.Scalar?.Trim() ?? "");
        if (peer is null or { Kind: PeerKind.Group })
        {
            throw new InputException(
                Codes.Variable,
                $"the secret ${{{name}}} is not one range or ID: set it to one such as 10.0.0.0/8, and use a map of "
                    + "secrets for several",
                value.Location
            );
        }

        spec.DeferredVariables[name] = peer.Kind;
        draft.SecretValues[name] = peer.Value;
    }
}
