using System.Runtime.CompilerServices;
using Infra.Core.Instances;
using Infra.Core.PrefixLists;
using Infra.Core.Roles;

namespace Infra.Core.Spec;

/// <summary>
/// Everything that a stack asks for, built in code or loaded from its settings. Rule files are read, and all of it
/// is checked, when it is planned.
/// </summary>
public sealed class StackSpec
{
    /// <param name="stack">The stack's name, which ends the default name of each group.</param>
    /// <param name="rootDirectory">The folder that paths are relative to.</param>
    public StackSpec(string stack, string rootDirectory)
        : this(stack, new DiskFiles(rootDirectory)) { }

    internal StackSpec(string stack, ProjectFiles files) => (Stack, Files, Loaded) = (stack, files, new(stack));

    public string Stack { get; }

    public VpcSpec Vpc { get; set; } = VpcSpec.Default;

    /// <summary>Paths and glob patterns of CSV files, workbooks and files of variables.</summary>
    public IList<string> RuleFiles { get; private set; } = [];

    /// <summary>
    /// The rule files that need more than a path. They take the place of the same files in <see cref="RuleFiles"/>.
    /// </summary>
    public IList<RuleSource> RuleSources { get; private set; } = [];

    /// <summary>Values for <c>${name}</c>. Several values give one rule each.</summary>
    public IDictionary<string, IReadOnlyList<string>> Variables { get; private set; } =
        new Dictionary<string, IReadOnlyList<string>>();

    /// <summary>Variables whose value is known only at deployment, with the kind of peer that each holds.</summary>
    public IDictionary<string, PeerKind> DeferredVariables { get; } = new Dictionary<string, PeerKind>();

    public IList<GroupSpec> Groups { get; } = [];

    public IList<RuleSpec> Rules { get; private set; } = [];

    public DefaultGroupSpec? DefaultGroup { get; set; }

    /// <summary>Tags for every group.</summary>
    public IDictionary<string, string> Tags { get; } = new Dictionary<string, string>();

    /// <summary>Whether Pulumi refuses to replace or delete a group. Adopted groups are always protected.</summary>
    public bool ProtectGroups { get; set; } = true;

    /// <summary>
    /// Whether a deployment revokes the rules that the stack does not declare. A group may say otherwise.
    /// </summary>
    public bool Exclusive { get; set; }

    /// <summary>The live rules that someone else manages, and that are no strays.</summary>
    public IList<ForeignRuleSpec> ForeignRules { get; } = [];

    /// <summary>The account's quota of rules for each group, direction and IP family.</summary>
    public int RulesPerGroup { get; set; } = 60;

    /// <summary>The path of the import file that <c>sgctl adopt</c> wrote.</summary>
    public string? Adopted { get; set; }

    /// <summary>Findings that are errors in this stack.</summary>
    public ISet<Finding> FailOn { get; } = new HashSet<Finding>();

    /// <summary>Paths and glob patterns of the CSV files that say what traffic must and must not be allowed.</summary>
    public IList<string> Policy { get; } = [];

    public IList<PrefixListSpec> PrefixLists { get; } = [];

    public IList<RoleSpec> Roles { get; } = [];

    public IList<InstanceSpec> Instances { get; } = [];

    /// <summary>
    /// Rules that EC2 has already, and that the deployment imports in place of creating them: <c>sgr-</c> IDs by
    /// resource name.
    /// </summary>
    public IDictionary<string, string> LiveRules { get; } = new Dictionary<string, string>();

    /// <summary>
    /// The IDs of other stacks' groups by <c>PROJECT/STACK:KEY</c>, as the lock file has them. A group that does not
    /// exist yet stands there by its name, and its rules are left out.
    /// </summary>
    public IDictionary<string, IReadOnlyList<string>> PeerIds { get; private set; } =
        new Dictionary<string, IReadOnlyList<string>>();

    internal ProjectFiles Files { get; }

    /// <summary>The groups that code has asked for by key, each with the first place.</summary>
    internal Dictionary<string, Location> GroupsInCode { get; } = [];

    /// <summary>Both kinds of rule file, the more exact kind first.</summary>
    internal IEnumerable<RuleSource> AllSources => RuleSources.Concat(RuleFiles.Select(path => new RuleSource(path)));

    /// <summary>The repository's policy, which no setting or code can take away, and then the stack's.</summary>
    internal List<ListedPath> AllPolicy =>
        [.. Loaded.Shared.Policy, .. Policy.Select(pattern => new ListedPath(pattern, Loaded.Places.Of("policy")))];

    internal LoadedSettings Loaded { get; private set; }

    /// <summary>Whether the plan will not be deployed, so that other stacks' groups need no IDs.</summary>
    internal bool IsForReview { get; private set; }

    /// <summary>The other stacks of the repository. The Pulumi program has none.</summary>
    internal INeighbours? Neighbours { get; private set; }

    /// <summary><c>PROJECT/STACK</c>, as other stacks name it.</summary>
    internal string Name => $"{Loaded.Project}/{Stack}";

    /// <summary>The group with this key. It is declared if the files and settings do not have it.</summary>
    public GroupRef Group(string key, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0)
    {
        var group = new GroupRef(this, Key.Parse(key));
        GroupsInCode.TryAdd(group.Key, new Location(file, line));
        return group;
    }

    /// <summary>
    /// A spec with no groups, for a further set of the same stack. It has the stack's provider and lock file, and what
    /// the repository's <c>security-groups.yaml</c> says.
    /// </summary>
    public StackSpec NewSet() => NewSet(Stack);

    internal StackSpec NewSet(string stack)
    {
        var loaded = Loaded with
        {
            IsOfFurtherSet = true,
            VpcName = null,
            VpcRanges = [],
            Rows = [],
            Secrets = new(TagSet.Empty, TagSet.Empty),
            Lookups = [],
            LacksValues = false,
            HiddenSettings = HiddenSettings.Nothing,
            Problems = [],
        };
        var set = new StackSpec(stack, Files) { Loaded = loaded, PeerIds = PeerIds.ToDictionary() };
        set.Variables = Loaded.Shared.Variables.ToDictionary();
        set.FailOn.UnionWith(Loaded.Shared.FailOn);
        return set;
    }

    // A program adds to its spec through the public members. sgctl never changes a stack once it is loaded, since plans
    // and caches refer to it: each of the following gives another spec.
    internal StackSpec ForReview() => IsForReview ? this : Copy(copy => copy.IsForReview = true);

    internal StackSpec Among(INeighbours? neighbours) => Copy(copy => copy.Neighbours = neighbours);

    internal StackSpec With(LoadedSettings loaded) => Copy(copy => copy.Loaded = loaded);

    internal StackSpec With(ProgramFacts program) => With(Loaded with { Program = program });

    /// <summary>The stack with a warning that its program may add more.</summary>
    /// <param name="why">The cause, and its fix.</param>
    /// <param name="place">Where in the program.</param>
    internal StackSpec WithUnseenCode(string why, Location? place) =>
        With(
            Loaded with
            {
                Program = Loaded.Program with { IsOwn = true, IsUnseen = true },
                Problems =
                [
                    .. Loaded.Problems,
                    new(Codes.UnseenCode, Severity.Warning, $"sgctl cannot tell what the program adds: {why}", place),
                ],
            }
        );

    /// <summary>A further set, planned for the same purpose as this one and with the same neighbours.</summary>
    internal StackSpec Beside(StackSpec set) =>
        set.Copy(copy => (copy.IsForReview, copy.Neighbours, copy.PeerIds) = (IsForReview, Neighbours, PeerIds));

    internal StackSpec WithPeerIds(Dictionary<string, IReadOnlyList<string>> ids) => Copy(copy => copy.PeerIds = ids);

    internal StackSpec WithVariables(Dictionary<string, IReadOnlyList<string>> variables) =>
        Copy(copy => copy.Variables = variables);

    /// <summary>The stack with other rule files in place of its own.</summary>
    internal StackSpec WithSources(IEnumerable<RuleSource> sources, IEnumerable<string>? paths = null) =>
        Copy(copy => (copy.RuleSources, copy.RuleFiles) = (sources.ToList(), paths?.ToList() ?? []));

    /// <summary>The stack with no rules but those of one file.</summary>
    internal StackSpec WithOnly(RuleSource source) =>
        WithSources([source])
            .With(Loaded with { Rows = [], Program = Loaded.Program with { OtherSets = [] } })
            .Copy(copy => (copy.Adopted, copy.Rules) = (null, []));

    private StackSpec Copy(Action<StackSpec> change)
    {
        var copy = (StackSpec)MemberwiseClone();
        change(copy);
        return copy;
    }
}
