using System.IO.Enumeration;
using Infra.Stacks.Live;
using Infra.Terraform.State;

namespace Infra.Terraform.Adoption;

/// <summary>A live group that is to be adopted, with its resource in the state if it has one.</summary>
internal sealed record Candidate(LiveGroup Group, StateResource? Resource);

/// <summary>The selected groups of the stack's region, and those that belong to another stack.</summary>
internal sealed record ChosenGroups(List<Candidate> Here, List<StateResource> Elsewhere);

/// <summary>Which groups to adopt, and how.</summary>
internal sealed record AdoptRequest
{
    public IReadOnlyList<TerraformState> States { get; init; } = [];

    public IReadOnlyList<string> GroupIds { get; init; } = [];

    /// <summary>
    /// Addresses, modules, IDs or names, with <c>*</c> for any text. None means every group of the states.
    /// </summary>
    public IReadOnlyList<string> Only { get; init; } = [];

    public IReadOnlyList<string> Except { get; init; } = [];

    /// <summary>Keys by group ID, in place of those that would be derived.</summary>
    public IReadOnlyDictionary<string, string> Keys { get; init; } = TagSet.Empty;

    /// <summary>The folder for the stack's first adoption, relative to the project.</summary>
    public string? Folder { get; init; }

    /// <summary>The rule files of a new project and of a clone, which are no part of any live group.</summary>
    public IReadOnlyList<string> SampleRules { get; init; } = [];

    /// <summary>
    /// Whether the state is at hand. Otherwise it is read only for groups that the stack has deployed.
    /// </summary>
    public bool KnowsPulumi { get; init; }

    /// <summary>Reads Pulumi's state. It gives null where that cannot be had.</summary>
    public Func<PulumiState?> PulumiState { get; init; } = () => null;

    /// <summary>Asks Pulumi's backend which stacks hold the groups with these IDs.</summary>
    public Func<ICollection<string>, GroupHolders> Holders { get; init; } = _ => new([], IsComplete: false);

    public IEnumerable<StateResource> Resources => States.SelectMany(state => state.Resources);

    public IEnumerable<StateResource> Groups => States.SelectMany(state => state.Groups);

    /// <summary>Finds the selected groups in EC2.</summary>
    /// <param name="live">The stack's region.</param>
    /// <param name="adopted">The IDs of the groups that the stack has. A state may hold only rules of them.</param>
    /// <param name="others">What the project's other stacks have adopted.</param>
    public ChosenGroups Select(ILiveSource live, IEnumerable<string> adopted, ProjectAdoptions others)
    {
        if (States.FirstOrDefault(state => state.Unreadable.Count > 0) is { } damaged)
        {
            throw new InputException(
                Codes.Syntax,
                $"{damaged.Unreadable[0]} cannot be read, so Terraform might keep a rule that it would later revoke: "
                    + "run 'terraform apply -refresh-only', and pull the state again",
                damaged.Location
            );
        }

        var inState = Groups.ToList();
        if (
            Only.Concat(Except).FirstOrDefault(pattern => !inState.Exists(group => Matches(pattern, group))) is { } idle
        )
        {
            throw new InputException(
                Codes.Usage,
                $"{Wording.Quote(idle)} matches no group of the state: give an address, a module, an ID or a name. "
                    + $"The groups are {Wording.List(inState.Select(group => group.Address))}"
            );
        }

        var ids = inState
            .Where(group =>
                (Only.Count == 0 || Only.Any(pattern => Matches(pattern, group)))
                && !Except.Any(pattern => Matches(pattern, group))
            )
            .Select(group => group.GroupId)
            .Union(
                Only.Count > 0
                    ? []
                    : Resources
                        .Select(resource => resource.GroupId)
                        .Intersect(adopted)
                        .Except(inState.Select(group => group.GroupId))
            )
            .Union(GroupIds.Select(id => AwsId.Require("sg", id, Codes.Usage)))
            .ToList();
        var taken = ids.Except(adopted).Where(others.Keys.ContainsKey).ToList();
        ids = [.. ids.Except(taken)];
        if ((ids.Count == 0 ? taken.FirstOrDefault() : taken.Find(GroupIds.Contains)) is { } theirs)
        {
            throw OtherOwners.Taken(theirs, others.StackOf(theirs)!.Stack, others.Keys[theirs]);
        }

        if (ids.Count == 0 || Keys.Keys.Except(ids).Except(taken).Any())
        {
            throw new InputException(
                ids.Count == 0
                    ? new Message(
                        Codes.Usage,
                        "there is no group to adopt: check the state and the selection, or name groups with --group-id"
                    )
                    : new Message(
                        Codes.Usage,
                        $"--key names {Keys.Keys.Except(ids).First()}, which is not among the groups to adopt: check "
                            + "the ID"
                    )
            );
        }

        var resources = inState.ToLookup(group => group.GroupId);
        var groups = live.Groups().ToDictionary(group => group.Id);
        var missing = ids.FindAll(id => groups.GetValueOrDefault(id)?.VpcId is null);
        var found = ids.Except(missing)
            .Select(id => new Candidate(groups[id], resources[id].FirstOrDefault()))
            .ToList();

        // Saved output does not say its region, but the groups that it has do.
        string? here = live.Region
            ?? found.Select(candidate => candidate.Resource?.Region).FirstOrDefault(region => region is not null);
        var elsewhere = missing
            .SelectMany(id => resources[id].Take(1))
            .Where(group => found.Count > 0 && here is not null && group.Region is not null && group.Region != here)
            .ToList();
        missing = [.. missing.Except(elsewhere.Select(group => group.GroupId))];
        return missing.Count == 0
            ? new ChosenGroups(found, elsewhere)
            : throw Missing(missing, found.Count == 0, resources[missing[0]].FirstOrDefault()?.Region, live.Region);
    }

    private static InputException Missing(List<string> ids, bool isAll, string? stateRegion, string? region)
    {
        string fix = isAll
            ? "check the region, and the account of your credentials"
            : "refresh the state if the group was deleted, or leave it out with --except";
        if (stateRegion is not null && region is not null && stateRegion != region)
        {
            fix = $"the state says {stateRegion}, so use a stack and --region for that region";
        }

        string verb = ids.Count == 1 ? "is" : "are";
        return new(Codes.MissingGroup, $"{Wording.List(ids)} {verb} not in {region ?? "the saved output"}: {fix}");
    }

    private static bool Matches(string pattern, StateResource group) =>
        new[] { group.Address, group.Block, group.GroupId, group.Group!.Name }.Any(text =>
            text == pattern
            || text.StartsWith($"{pattern}.", StringComparison.Ordinal)
            || text.StartsWith($"{pattern}[", StringComparison.Ordinal)
            || FileSystemName.MatchesSimpleExpression(pattern, text, ignoreCase: false)
        );
}
