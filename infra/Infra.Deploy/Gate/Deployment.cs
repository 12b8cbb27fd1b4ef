using Infra.Core.Planning;
using Infra.Deploy.Engine;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Gate;

/// <summary>What the checks of the gate read: a preview, the plan, and the part of EC2 that the steps touch.</summary>
internal sealed class Deployment
{
    private Dictionary<string, PlannedRule>? planned;
    private ILookup<string, string>? holders;

    public Deployment(Plan plan, PulumiPreview preview, ILiveSource live)
    {
        (Plan, Preview, Live) = (plan, preview, live);
        Groups = live.Groups().ToDictionary(group => group.Id);
        Deleted = preview
            .Steps.Where(step => step.Deletes && step.Old!.Id is not null && step.Type != PulumiNames.Exclusive)
            .DistinctBy(step => step.Old!.Id)
            .ToDictionary(step => step.Old!.Id!);
        var touched = preview
            .Steps.SelectMany(step => new[] { step.Old?.Known("securityGroupId"), step.New?.Known("securityGroupId") })
            .OfType<string>();
        var naming = Groups.Values.Where(group => group.PeerIds.Any(Deleted.ContainsKey)).Select(group => group.Id);
        var ids = touched
            .Concat(naming)
            .Concat(preview.GroupIds.Values)
            .Concat(ExistingIds)
            .Distinct()
            .Where(Groups.ContainsKey)
            .ToList();
        Rules = live.Rules(ids).ToDictionary(rule => rule.Id!);
        RulesByGroup = Rules.Values.ToLookup(rule => rule.Rule.Group);
        foreach (var (key, id) in preview.GroupIds)
        {
            Keys[id] = key;
        }

        foreach (var group in plan.Groups)
        {
            string? former = group
                .Aliases.Select(preview.GroupIds.GetValueOrDefault)
                .FirstOrDefault(id => id is not null);
            if ((group.KnownId ?? former) is { } id)
            {
                Keys[id] = group.Key;
            }
        }
    }

    public Plan Plan { get; }

    public PulumiPreview Preview { get; }

    public ILiveSource Live { get; }

    public DeployMode Mode { get; init; }

    /// <summary>The rules that the stack is to have afterwards.</summary>
    public RuleSet Wanted => Mode.Destroys ? new(Plan, [], []) : Plan.RuleSet;

    /// <summary>The stack's state, where it is at hand.</summary>
    public PulumiState? State { get; init; }

    /// <summary>The other stacks of the repository, where their states are at hand.</summary>
    public IOtherStacks? Others { get; init; }

    public IReadOnlyList<LiveInterface> Interfaces => field ??= Live.Interfaces();

    /// <summary>The strays that <c>exclusive</c> would revoke.</summary>
    public List<LiveRule> Revoked => field ??= [.. Revoking.SelectMany(step => ExclusiveSteps.StraysOf(this, step))];

    /// <summary>How EC2 differs from the files where no step touches it.</summary>
    public List<Difference> Drift => field ??= HarmlessDrift.Find(this);

    /// <summary>The steps that change the entries of a prefix list.</summary>
    public List<ListChange> ListChanges => field ??= ListChange.Among(Preview.Steps);

    public Members Members => field ??= new(this);

    /// <summary>What the steps change.</summary>
    public StepChanges Changes => field ??= new StepChanges(this);

    /// <summary>The IDs of the groups that other code owns.</summary>
    public IEnumerable<string> ExistingIds => Plan.OfOthers.Values;

    /// <summary>The steps with which <c>exclusive</c> revokes whatever strays its group has by then.</summary>
    public IEnumerable<PreviewStep> Revoking =>
        Preview.Steps.Where(step => step.Type == PulumiNames.Exclusive && (step.Creates || step.Updates));

    /// <summary>All live groups by ID.</summary>
    public Dictionary<string, LiveGroup> Groups { get; }

    /// <summary>By ID, the live rules of the stack's groups, and of groups that name one which is deleted.</summary>
    public Dictionary<string, LiveRule> Rules { get; }

    public ILookup<string, LiveRule> RulesByGroup { get; }

    /// <summary>The steps that delete a resource, by its ID.</summary>
    public Dictionary<string, PreviewStep> Deleted { get; }

    /// <summary>The keys of the stack's groups by ID, as far as they are known.</summary>
    public Dictionary<string, string> Keys { get; } = [];

    /// <summary>The row that a resource is of, if the files give it.</summary>
    public PlannedRule? Row(string name) =>
        (planned ??= Wanted.Rules.ToDictionary(rule => rule.Resource)).GetValueOrDefault(name);

    /// <summary>The resource name under which Pulumi holds a rule, if it does.</summary>
    public string? HolderOf(string id) =>
        (holders ??= Preview.RuleIds.ToLookup(rule => rule.Value, rule => rule.Key))[id].FirstOrDefault();

    /// <summary>Whether a group leaves EC2. A default group only leaves the state.</summary>
    public bool IsGoing(string groupId) => Deleted.GetValueOrDefault(groupId)?.Type == PulumiNames.Group;

    /// <summary>The group of another stack that a live rule names, if it names one.</summary>
    public OtherGroup? OtherGroupOf(Peer peer) =>
        peer is { Kind: PeerKind.ExternalGroup, Variable: null } && !Keys.ContainsKey(peer.BareId)
            ? Others?.GroupWith(peer.BareId)
            : null;

    /// <summary>The interfaces that have a group. Null where they cannot be listed.</summary>
    public List<LiveInterface>? TryMembersOf(string groupId) =>
        Failure.AsDefault(() => Interfaces)?.Where(one => one.GroupIds.Contains(groupId)).ToList();

    public string NameOf(string groupId) =>
        Keys.TryGetValue(groupId, out string? key) ? $"'{key}' ({groupId})" : groupId;

    /// <summary>The rule after a step, or null where its peer is not known yet, or is a secret.</summary>
    public Rule? RuleOf(PreviewStep step)
    {
        var inputs = step.New!;
        string? peer = inputs.Known(inputs.PeerInput);
        if (inputs.IsSecret(inputs.PeerInput) && Row(step.Name)?.Rule.Peer.Variable is { } name)
        {
            peer = Plan.Secrets.GetValueOrDefault(name);
        }

        // The inputs of an imported rule lack each zero, and ICMP type 0 is not the same as any type. The row has it.
        bool lacksPort = !inputs.Has("fromPort") || !inputs.Has("toPort");
        var ofRow = lacksPort ? Row(step.Name)?.Rule.Service : null;
        if (peer is null || (ofRow ?? inputs.Service) is not { } service)
        {
            return null;
        }

        return LiveRule.IdentityOf(new Rule(GroupOf(step), step.Direction, service, LiveRule.PeerOf(peer)));
    }

    /// <summary>The ID of a rule's group, or the URN of its component while the group has no ID.</summary>
    public static string GroupOf(PreviewStep step) => step.New!.Known("securityGroupId") ?? step.New.Parent ?? step.Urn;
}
