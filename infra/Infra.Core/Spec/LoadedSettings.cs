using Infra.Core.PrefixLists;

namespace Infra.Core.Spec;

/// <summary>
/// What loading a stack's files finds out beyond the public settings. A spec that is built in code has the defaults.
/// </summary>
/// <param name="fullName">The stack's name as it was given, with any organisation before it.</param>
internal sealed class LoadedSettings(string fullName)
{
    public string FullName { get; set; } = fullName;

    /// <summary>The Pulumi project's name, which is in every URN.</summary>
    public string Project { get; set; } = "security-groups";

    /// <summary>What stands before the colon in the keys of our settings.</summary>
    public string Namespace { get; set; } = "security-groups";

    /// <summary>What Pulumi wrote into the stack file to encrypt secrets with, when it created the stack.</summary>
    public string? SecretsKey { get; set; }

    /// <summary>The secrets provider that the stack file asks for, such as <c>awskms://…</c>.</summary>
    public string? SecretsProvider { get; set; }

    /// <summary>The name of the VPC that the stack creates, where the settings give one.</summary>
    public string? VpcName { get; set; }

    /// <summary>The most rules whose traffic a deployment may close when no one looks at it.</summary>
    public int? MaxClosed { get; set; }

    public Dictionary<string, Setting> Profiles { get; } = [];

    /// <summary>The rules that stand in the stack's settings, not yet normalised.</summary>
    public List<Row> Rows { get; } = [];

    public ProviderSpec Provider { get; set; } = new();

    public SecretVariables Secrets { get; } = new();

    public SettingPlaces Places { get; } = new();

    public HiddenSettings HiddenSettings { get; set; }

    public List<Lookup> Lookups { get; } = [];

    /// <summary>Whether the lock file has a version that this code does not know, and must not write over.</summary>
    public bool HasNewerLock { get; set; }

    /// <summary>The prefix lists whose weight the lock file has.</summary>
    public List<PrefixListSpec> LockedLists { get; } = [];

    /// <summary>
    /// Whether look-ups or files of variables lack values, so that the rules would only give errors that follow.
    /// </summary>
    public bool LacksValues { get; set; }

    /// <summary>Whether the plan is only for review, so that other stacks' groups need no IDs.</summary>
    public bool IsOffline { get; set; }

    /// <summary>The other stacks of the repository. The Pulumi program has none: it reads only its lock file.</summary>
    public INeighbours? Neighbours { get; set; }

    /// <summary>All values under <c>config</c> as they are written, by full key.</summary>
    public Dictionary<string, Entry> Written { get; set; } = [];

    /// <summary>What was wrong in the settings. It is reported together with all else.</summary>
    public IReadOnlyList<Diagnostic> Problems { get; set; } = [];
}
