using Infra.Core.Files;
using Infra.Core.Planning;

namespace Infra.Operations.Live.Gate;

/// <summary>A preview beside the stack and the part of EC2 that its steps touch.</summary>
internal sealed class Deployment
{
    private readonly Dictionary<string, PlannedRule> planned;

    public Deployment(Plan plan, PulumiPreview preview, ILiveSource live)
    {
        (Plan, Preview, Live) = (plan, preview, live);
        planned = plan.Rules.ToDictionary(rule => rule.Resource);
        Groups = live.Groups().ToDictionary(group => group.Id);
        Deleted = preview
            .Steps.Where(step => step.Deletes && step.Old!.Id is not null)
            .DistinctBy(step => step.Old!.Id)
            .ToDictionary(step => step.Old!.Id!);
        var touched = preview
            .Steps.SelectMany(step => new[] { step.Old?.Known("securityGroupId"), step.New?.Known("securityGroupId") })
            .OfType<string>();
        var naming = Groups.Values.Where(group => group.PeerIds.Any(Deleted.ContainsKey)).Select(group => group.Id);
        var ids = touched.Concat(naming).Concat(preview.GroupIds.Values).Distinct().Where(Groups.ContainsKey).ToList();
        Rules = live.Rules(ids).ToDictionary(rule => rule.Id!);
        RulesByGroup = Rules.Values.ToLookup(rule => rule.Rule.Group);
        foreach (var (key, id) in preview.GroupIds)
        {
            Keys[id] = key;
        }

        foreach (var group in plan.Groups.Where(group => group.ImportId is not null))
        {
            Keys[group.ImportId!] = group.Key;
        }
    }

    public Plan Plan { get; }
    public PulumiPreview Preview { get; }
    public ILiveSource Live { get; }
    public GateResult Result { get; } = new();

    /// <summary>All live groups by ID.</summary>
    public Dictionary<string, LiveGroup> Groups { get; }

    /// <summary>By ID, the live rules of the stack's groups, and of groups that name one which is deleted.</summary>
    public Dictionary<string, LiveRule> Rules { get; }
    public ILookup<string, LiveRule> RulesByGroup { get; }

    /// <summary>The steps that delete a resource, by its ID.</summary>
    public Dictionary<string, PreviewStep> Deleted { get; }

    /// <summary>The keys of the stack's groups by ID, as far as they are known.</summary>
    public Dictionary<string, string> Keys { get; } = [];

    public string NameOf(string groupId) =>
        Keys.TryGetValue(groupId, out string? key) ? $"'{key}' ({groupId})" : groupId;

    /// <summary>The rule that a step leaves, or null where its peer is not known yet, or is a secret.</summary>
    public Rule? RuleOf(PreviewStep step)
    {
        var inputs = step.New!;
        string? peer = inputs.Known(inputs.PeerInput);
        if (inputs.IsSecret(inputs.PeerInput) && planned.GetValueOrDefault(step.Name)?.Rule.Peer.Variable is { } name)
        {
            peer = Plan.Secrets.GetValueOrDefault(name);
        }

        if (peer is null || inputs.Known("ipProtocol") is not { } protocol)
        {
            return null;
        }

        var service = LiveRule.ServiceOf(protocol, inputs.Inputs.Number("fromPort"), inputs.Inputs.Number("toPort"));
        return LiveRule.IdentityOf(new Rule(GroupOf(step), step.Direction, service, LiveRule.PeerOf(peer)));
    }

    /// <summary>The ID of a rule's group, or the URN of its component while the group has no ID.</summary>
    public static string GroupOf(PreviewStep step) => step.New!.Known("securityGroupId") ?? step.New.Parent ?? step.Urn;
}
