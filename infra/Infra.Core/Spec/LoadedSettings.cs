using System.Collections.ObjectModel;
using Infra.Core.PrefixLists;

namespace Infra.Core.Spec;

/// <summary>
/// What loading a stack's files finds out beyond the public settings. It never changes afterwards. A spec that is
/// built in code has the defaults.
/// </summary>
/// <param name="FullName">The stack's name as it was given, with any organisation before it.</param>
internal sealed record LoadedSettings(string FullName)
{
    /// <summary>The Pulumi project's name, which is in every URN.</summary>
    public string Project { get; init; } = "security-groups";

    /// <summary>What stands before the colon in the keys of our settings.</summary>
    public string Namespace { get; init; } = "security-groups";

    /// <summary>What Pulumi wrote into the stack file to encrypt secrets with, when it created the stack.</summary>
    public string? SecretsKey { get; init; }

    /// <summary>The secrets provider that the stack file asks for, such as <c>awskms://…</c>.</summary>
    public string? SecretsProvider { get; init; }

    /// <summary>The name of the VPC that the stack creates, where the settings give one.</summary>
    public string? VpcName { get; init; }

    /// <summary>All ranges of a VPC that is given by its ID, where the settings list them.</summary>
    public IReadOnlyList<Cidr> VpcRanges { get; init; } = [];

    public SharedSettings Shared { get; init; } = new();

    /// <summary>The variables that come from files, each with its first line.</summary>
    public IReadOnlyDictionary<string, Location> FromVariableFiles { get; init; } =
        ReadOnlyDictionary<string, Location>.Empty;

    /// <summary>Those with no rows, which may be why a variable is missing.</summary>
    public IReadOnlyList<string> EmptyVariableFiles { get; init; } = [];

    /// <summary>Whether it stands for a further set of a program, which takes none of the stack's own rules.</summary>
    public bool IsOfFurtherSet { get; init; }

    /// <summary>The most rules whose traffic a deployment may close when no one looks at it.</summary>
    public int? MaxClosed { get; init; }

    public IReadOnlyDictionary<string, Setting> Profiles { get; init; } = ReadOnlyDictionary<string, Setting>.Empty;

    /// <summary>The rules that stand in the stack's settings, not yet normalised.</summary>
    public IReadOnlyList<Row> Rows { get; init; } = [];

    public ProviderSpec Provider { get; init; } = new();

    public SecretVariables Secrets { get; init; } = new(TagSet.Empty, TagSet.Empty);

    public SettingPlaces Places { get; init; } = new(null, ReadOnlyDictionary<string, Location>.Empty);

    public HiddenSettings HiddenSettings { get; init; }

    /// <summary>Whether the stack takes values from ESC, also where Pulumi has given those.</summary>
    public bool HasEnvironment { get; init; }

    /// <summary>Whether the stack file has settings of ours, and Pulumi has passed on none of them.</summary>
    public bool GotNoValues { get; init; }

    public ProgramFacts Program { get; init; } = new();

    public IReadOnlyList<Lookup> Lookups { get; init; } = [];

    /// <summary>Whether the lock file has a version that this code does not know, and must not write over.</summary>
    public bool HasNewerLock { get; init; }

    /// <summary>The prefix lists whose weight the lock file has.</summary>
    public IReadOnlyList<PrefixListSpec> LockedLists { get; init; } = [];

    /// <summary>
    /// Whether look-ups or files of variables lack values, so that the rules would only give errors that follow.
    /// </summary>
    public bool LacksValues { get; init; }

    /// <summary>All values under <c>config</c> as they are written, by full key.</summary>
    public IReadOnlyDictionary<string, Entry> Written { get; init; } = ReadOnlyDictionary<string, Entry>.Empty;

    /// <summary>What was wrong in the settings. It is reported together with all else.</summary>
    public IReadOnlyList<Diagnostic> Problems { get; init; } = [];
}
