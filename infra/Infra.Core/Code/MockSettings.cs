using Infra.Core.Settings;
using Infra.Core.Spec;

namespace Infra.Core.Code;

/// <summary>The settings of a stack whose program runs on mocks, where no engine passes them on.</summary>
internal sealed class MockSettings
{
    private readonly PulumiConfig? config;
    private readonly Dictionary<string, Peer> peers = [];

    /// <param name="root">The project's folder.</param>
    /// <param name="stack">The stack's name.</param>
    /// <param name="config">Pulumi's own values, where sgctl has them.</param>
    /// <param name="secrets">Values for secrets, by the name of the variable or the key of the setting.</param>
    /// <exception cref="InputException">The stack has no such secret.</exception>
    public MockSettings(string root, string stack, PulumiConfig? config, IReadOnlyDictionary<string, string> secrets)
    {
        (Root, Stack, this.config) = (root, stack, config);
        var spec = StackLoader.Load(root, stack, config);
        var secretKeys = PulumiValues.SecretKeys(spec).ToList();
        bool hasEnvironment = spec.Loaded.HiddenSettings == HiddenSettings.Environment;
        var values = new Dictionary<string, string>();
        Project = spec.Loaded.Project;
        foreach (var (name, value) in secrets)
        {
            string key = name.Contains(':') ? name : $"{Project}:{name}";
            if (spec.Loaded.Secrets.Ciphertexts.ContainsKey(name))
            {
                peers[name] = Peer.Parse(value);
            }
            else if (secretKeys.Contains(key) || hasEnvironment)
            {
                values[key] = value;
            }
            else
            {
                string fix = Suggestion.Fix(name, spec.Loaded.Secrets.Ciphertexts.Keys.Union(secretKeys), "remove it");
                throw new InputException(Codes.UnknownVariable, $"{stack} has no secret {Wording.Quote(name)}: {fix}");
            }
        }

        // Our own secrets reach the program as peers that it cannot read, and so cannot make it fail.
        bool IsOurs(string key) => key == $"{spec.Loaded.Namespace}:secrets";
        HidesValues = config is null && (hasEnvironment || !secretKeys.TrueForAll(IsOurs));
        Variables = config is null
            ? PulumiValues.FromFiles(spec, values)
            : PulumiValues.Variables(config.Values!, config.SecretKeys);
    }

    public string Root { get; }

    public string Project { get; }

    public string Stack { get; }

    /// <summary>Whether the program may lack a value that it would have in a deployment.</summary>
    public bool HidesValues { get; }

    /// <summary>The environment variables from which Pulumi's SDK reads the settings.</summary>
    public Dictionary<string, string> Variables { get; }

    /// <exception cref="InputException">The folder is in no project.</exception>
    public static string RootAround(string folder) =>
        Projects.Around(Path.GetFullPath(folder))
        ?? throw new InputException(
            Codes.Usage,
            $"there is no Pulumi.yaml in {folder} or above it: give the project's folder as rootDirectory"
        );

    /// <summary>Loads the stack anew, with the secrets that were given as if Pulumi had decrypted them.</summary>
    public StackSpec Load()
    {
        var spec = StackLoader.Load(Root, Stack, config);
        var values = spec.Loaded.Secrets.Values.ToDictionary();
        foreach (var (name, peer) in peers)
        {
            (spec.DeferredVariables[name], values[name]) = (peer.Kind, peer.Value);
        }

        bool IsSettled(Diagnostic problem) =>
            problem.Code == Codes.HiddenValue && peers.Keys.Any(name => problem.Message.Contains($"${{{name}}}"));
        return spec.With(
            spec.Loaded with
            {
                Secrets = spec.Loaded.Secrets with { Values = values },
                Problems = [.. spec.Loaded.Problems.Where(problem => !IsSettled(problem))],
            }
        );
    }
}
