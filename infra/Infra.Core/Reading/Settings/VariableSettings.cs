using Infra.Core.Reading.Mapping;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>
/// Reads <c>variables</c> and <c>secrets</c>. A secret stands in resource names by its variable, so that sgctl and
/// Pulumi agree on names, and no name reveals it.
/// </summary>
internal sealed class VariableSettings(StackSpec spec, DiagnosticBag problems)
{
    private readonly HashSet<string> names = [];
    private readonly List<string> swept = [];

    public void Read(Section settings)
    {
        settings.Each("variables", entry => Read(entry, isAlwaysSecret: false));
        settings.Each("secrets", entry => Read(entry, isAlwaysSecret: true));
        if (swept.Count > 1)
        {
            problems.Warn(spec.Loaded.Places.Of("variables"), SettingMessages.AllVariablesSecret(Wording.List(swept)));
        }
    }

    private void Read(Entry entry, bool isAlwaysSecret)
    {
        var (name, place, value) = entry;
        Claim(name, place);
        spec.Loaded.Places[$"variables/{name}"] = place;

        // It counts as defined even if its value is wrong, or every row that uses it would be reported too.
        spec.Variables[name] = ["0.0.0.0/32"];
        if (value.IsNull)
        {
            throw new InputException(SettingMessages.VariableWithoutValue(name));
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
                problems.Warn(item.Location, SettingMessages.SecretNamedByPosition(name, values.Count));
            }
        }

        spec.Variables[name] = values;
    }

    private void Claim(string name, Location place)
    {
        if (!names.Add(name))
        {
            throw new InputException(SettingMessages.VariableDefinedTwice(name), place);
        }
    }

    private void AddSecret(string name, Setting value, bool isAlwaysSecret)
    {
        if (value.Ciphertext is { } ciphertext)
        {
            spec.Loaded.Secrets.Ciphertexts[name] = ciphertext;
        }
        else if (!isAlwaysSecret)
        {
            swept.Add($"${{{name}}}");
        }
        else if (!value.IsSecret)
        {
            problems.Warn(value.Location, SettingMessages.SecretNotEncrypted(name));
        }

        if (value is { Ciphertext: not null, IsSecret: false })
        {
            spec.DeferredVariables[name] = PeerKind.Unknown;
            problems.Warn(value.Location, SettingMessages.SecretUnreadable(name));
            return;
        }

        // The parser's own message would show the value.
        var peer = new DiagnosticBag().Try(null, () => Peer.Parse(value.Text().Trim()));
        if (peer is null or { Kind: PeerKind.Group })
        {
            throw new InputException(SettingMessages.SecretIsNoPeer(name), value.Location);
        }

        spec.DeferredVariables[name] = peer.Kind;
        spec.Loaded.Secrets.Values[name] = peer.Value;
    }
}
