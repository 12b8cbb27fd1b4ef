using Infra.Core.Instances;
using Infra.Core.Planning.Traffic;
using Infra.Core.PrefixLists;
using Infra.Core.Reading.Declaring;
using Infra.Core.Roles;
using Infra.Core.Spec;

namespace Infra.Core.Planning;

/// <summary>Every resource of a stack with its name, inputs and options. Equal input gives an equal plan.</summary>
public sealed class Plan
{
    private Dictionary<string, PlannedGroup>? groupsByKey;

    internal Plan(StackSpec spec) => Spec = spec;

    public string Stack => Spec.Stack;

    public VpcSpec Vpc => Spec.Vpc;

    /// <summary>The tags of a VPC that the stack creates.</summary>
    public IReadOnlyDictionary<string, string> VpcTags { get; internal init; } = TagSet.Empty;

    public bool ProtectVpc => Spec.ProtectGroups;

    /// <summary>Sorted by key.</summary>
    public IReadOnlyList<PlannedGroup> Groups { get; internal init; } = [];

    /// <summary>Sorted by resource name.</summary>
    public IReadOnlyList<PlannedRule> Rules { get; internal init; } = [];

    /// <summary>
    /// The resource names of the rules by the file that gives them. Rules that are built in code stand under "".
    /// </summary>
    public ILookup<string, string> RulesByFile =>
        field ??= Rules.ToLookup(
            rule => rule.Spec.IsFromCode || Path.IsPathRooted(rule.Location.File) ? "" : rule.Location.File,
            rule => rule.Resource
        );

    /// <summary>One for each group, in the same order.</summary>
    public IReadOnlyList<PlannedGuard> Guards => field ??= PlannedGuard.For(Groups, Rules);

    /// <summary>The keys of retired groups, each with the key of the group that it means now.</summary>
    public IReadOnlyDictionary<string, string> Retired =>
        field ??= Succession
            .Replaced.Where(group => group.Retired)
            .ToDictionary(group => group.Key, group => Succession.Holders(group.Key)[0]);

    /// <summary>The lists to create.</summary>
    public IReadOnlyList<PlannedPrefixList> PrefixLists { get; internal init; } = [];

    public IReadOnlyList<PlannedRole> Roles { get; internal init; } = [];

    public IReadOnlyList<PlannedInstance> Instances { get; internal init; } = [];

    /// <summary>The values of the secret variables that Pulumi has decrypted.</summary>
    public IReadOnlyDictionary<string, string> Secrets => Spec.Loaded.Secrets.Values;

    /// <summary>
    /// Whether settings that could not be read may add to the plan. Such a plan must not be deployed.
    /// </summary>
    public bool IsIncomplete => Spec.Loaded.HiddenSettings != HiddenSettings.Nothing;

    internal StackSpec Spec { get; }

    /// <summary>Whether a program of the user's own may add rules that sgctl has not seen.</summary>
    internal bool HasUnseenCode => Spec.Loaded.Program.IsUnseen;

    /// <summary>Whether any group may have rules that the plan lacks, for either cause.</summary>
    internal bool MayHaveMore => IsIncomplete || HasUnseenCode;

    internal Succession Succession => field ??= new(Spec);

    internal int RulesPerGroup { get; init; }

    /// <summary>Rows that wait for the end of a cutover.</summary>
    internal IReadOnlyList<PlannedRule> HeldBack { get; init; } = [];

    /// <summary>Rows that wait until the group of another stack exists.</summary>
    internal IReadOnlyList<PlannedRule> Waiting { get; init; } = [];

    /// <summary>The names of the variables that its rows, policy and settings use.</summary>
    internal IReadOnlySet<string> UsedVariables { get; init; } = new HashSet<string>();

    internal IReadOnlyList<PolicyRow> PolicyRows { get; init; } = [];

    /// <summary>Each row of the policy with its result, where findings were looked for.</summary>
    internal IReadOnlyList<PolicyResult> Policy { get; set; } = [];

    internal PlannedGroup? Group(string key) =>
        (groupsByKey ??= Groups.ToDictionary(group => group.Key)).GetValueOrDefault(key);

    /// <summary>The groups that a key stands for: none, its own, or those of its succession.</summary>
    internal List<PlannedGroup> Holders(string key) =>
        [.. Succession.Holders(key).Select(Group).OfType<PlannedGroup>()];

    /// <summary>The same stack where it does not exist, as before its first commit.</summary>
    internal static Plan Empty(Plan other) => new(new StackSpec(other.Stack, other.Spec.Files));

    /// <summary>The groups that the stack creates or has adopted.</summary>
    internal IReadOnlyList<PlannedGroup> OwnGroups => field ??= [.. Groups.Where(group => group.ExistingId is null)];

    /// <summary>The IDs of the other groups, by key. The files have only a part of their rules.</summary>
    internal Dictionary<string, string> OfOthers =>
        field ??= Groups
            .Where(group => group.ExistingId is not null)
            .ToDictionary(group => group.Key, group => group.ExistingId!);

    /// <summary>The peers that are groups of other stacks.</summary>
    internal ILookup<RemoteGroup, Peer> Remotes =>
        field ??= Rules.Select(rule => rule.Rule.Peer).Where(peer => peer.Remote is not null).ToLookup(p => p.Remote!);

    /// <summary>The other stacks that its rules name, also those rules that wait.</summary>
    internal List<string> NamedStacks =>
        [.. Rules.Concat(Waiting).Select(rule => rule.Rule.Peer.Remote?.StackName).OfType<string>().Distinct()];

    internal RuleSet RuleSet => new(this, Rules, PrefixLists);

    /// <summary>The group that has this key, or had it before.</summary>
    internal PlannedGroup? GroupOnceCalled(string key) =>
        Group(key) ?? Groups.FirstOrDefault(group => group.Aliases.Contains(key));

    /// <summary>The list of this stack that a peer stands for, if any.</summary>
    internal PlannedPrefixList? PrefixList(Peer peer) => RuleSet.PrefixList(peer);

    /// <summary>Whether the import of any group is not finished.</summary>
    internal bool IsPending => Groups.Any(group => group.IsPending);

    /// <summary>The plan without the rows that must wait.</summary>
    internal Plan HoldingBack(List<PlannedRule> waiting) =>
        new(Spec)
        {
            VpcTags = VpcTags,
            Groups = Groups,
            Rules = [.. Rules.Except(waiting)],
            Waiting = waiting,
            HeldBack = HeldBack,
            PrefixLists = PrefixLists,
            Roles = Roles,
            Instances = Instances,
            RulesPerGroup = RulesPerGroup,
            PolicyRows = PolicyRows,
            UsedVariables = UsedVariables,
            Policy = Policy,
        };

    /// <summary>What other stacks call a group of this one.</summary>
    internal RemoteGroup NameOf(string key) => new(Spec.Loaded.Project, Stack, key);

    /// <summary>A group of any stack, as the rules of this one have it.</summary>
    internal Peer PeerOf(RemoteGroup group)
    {
        if (group == NameOf(group.Key))
        {
            return Peer.Group(Succession.Holders(group.Key)[0]);
        }

        // A rule for a group that is being replaced has one peer for each holder, in their order.
        var owner = Neighbours.Having(this, group);
        int PlaceIn(RemoteGroup named) => owner?.Holders(named.Key).IndexOf(owner.Holders(group.Key)[0]) ?? -1;
        var byForerunner = Remotes
            .Where(same => same.Key.StackName == group.StackName)
            .Select(same => same.Distinct().ElementAtOrDefault(PlaceIn(same.Key)));
        var known = Remotes[group].Concat(byForerunner).FirstOrDefault(peer => peer is not null);
        var holder = group with { Key = owner?.Holders(group.Key)[0].Key ?? group.Key };
        return (known ?? Peer.Named(group, owner?.Holders(group.Key)[0].KnownId)) with { Holder = holder };
    }

    /// <summary>An ID with the name of its group, where a rule gives that.</summary>
    internal Peer AsNamed(Peer peer) =>
        Remotes.Select(same => same.First()).FirstOrDefault(known => known.BareId == peer.BareId) ?? peer;

    /// <summary>The range of a VPC that the stack creates, for a group that is in it.</summary>
    internal Cidr? RangeOf(string key) =>
        Succession.Holders(key).Exists(one => OfOthers.ContainsKey(one) || Group(one)?.IsElsewhere == true)
            ? null
            : Vpc.Cidr;

    /// <summary>All ranges of a group's VPC, where they are known. One that the stack creates has one.</summary>
    internal IReadOnlyList<Cidr> RangesOf(string key)
    {
        if (RangeOf(key) is { } range)
        {
            return [range];
        }

        bool isInStacksVpc = Vpc.Id is not null && Holders(key).TrueForAll(group => VpcIdOf(group) == Vpc.Id);
        return isInStacksVpc && Holders(key).Count > 0 ? Spec.Loaded.VpcRanges : [];
    }

    /// <summary>The ID of the VPC that a group is in, where the files say it.</summary>
    internal string? VpcIdOf(PlannedGroup group) =>
        OfOthers.ContainsKey(group.Key) || group.HasUnknownVpc ? null : group.VpcId ?? Vpc.Id;
}

/// <summary>The outcome of planning.</summary>
public sealed class PlanResult
{
    internal PlanResult(Plan? draft, IReadOnlyList<Diagnostic> diagnostics) =>
        (Draft, Diagnostics) = (draft, diagnostics);

    /// <summary>The plan, or null if any diagnostic is an error.</summary>
    public Plan? Plan => Diagnostics.Any(diagnostic => diagnostic.Severity == Severity.Error) ? null : Draft;

    /// <summary>Errors and warnings, sorted by place.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>The plan, also where only findings stop it.</summary>
    internal Plan? Draft { get; }
}
