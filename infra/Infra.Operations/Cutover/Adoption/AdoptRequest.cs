using System.IO.Enumeration;
using Infra.Operations.Cutover.Terraform;
using Infra.Operations.Live;

namespace Infra.Operations.Cutover.Adoption;

/// <summary>A live group that is to be adopted, with its resource in the state if it has one.</summary>
internal sealed record Candidate(LiveGroup Group, StateResource? Resource);

/// <summary>Which groups to adopt, and how.</summary>
internal sealed record AdoptRequest
{
    public TerraformState? State { get; init; }

    public IReadOnlyList<string> GroupIds { get; init; } = [];

    /// <summary>
    /// Addresses, modules, IDs or names, with <c>*</c> for any text. None means every group of the state.
    /// </summary>
    public IReadOnlyList<string> Only { get; init; } = [];

    public IReadOnlyList<string> Except { get; init; } = [];

    /// <summary>Keys by group ID, in place of those that would be derived.</summary>
    public IReadOnlyDictionary<string, string> Keys { get; init; } = TagSet.Empty;

    /// <summary>The folder for the stack's first adoption, relative to the project.</summary>
    public string? Folder { get; init; }

    /// <summary>Finds the selected groups in EC2.</summary>
    public List<Candidate> Select(ILiveSource live)
    {
        if (State?.Unreadable is [var address, ..])
        {
            throw new InputException(
                Codes.Syntax,
                $"{address} cannot be read, so Terraform might keep a rule that it would "
                    + "later revoke: run 'terraform apply -refresh-only', and pull the state again",
                State.Location
            );
        }

        var inState = State?.Resources.FindAll(resource => resource.Group is not null) ?? [];
        if (
            Only.Concat(Except).FirstOrDefault(pattern => !inState.Exists(group => Matches(pattern, group))) is { } idle
        )
        {
            throw new InputException(
                Codes.Usage,
                $"{Wording.Quote(idle)} matches no group of the state: give an address, "
                    + "a module, an ID or a name. The groups are "
                    + $"{Wording.List(inState.Select(group => group.Address))}"
            );
        }

        var ids = inState
            .Where(group =>
                (Only.Count == 0 || Only.Any(pattern => Matches(pattern, group)))
                && !Except.Any(pattern => Matches(pattern, group))
            )
            .Select(group => group.GroupId)
            .Union(GroupIds.Select(id => AwsId.Require("sg", id, Codes.Usage)))
            .ToList();
        if (ids.Count == 0 || Keys.Keys.Except(ids).Any())
        {
            throw new InputException(
                Codes.Usage,
                ids.Count == 0
                    ? "there is no group to adopt: check the state and the selection, or name groups with --group-id"
                    : $"--key names {Keys.Keys.Except(ids).First()}, which is not among the groups to "
                        + "adopt: check the ID"
            );
        }

        var resources = inState.ToLookup(group => group.GroupId);
        var groups = live.Groups().ToDictionary(group => group.Id);
        var missing = ids.FindAll(id => groups.GetValueOrDefault(id)?.VpcId is null);
        return missing.Count == 0
            ? ids.ConvertAll(id => new Candidate(groups[id], resources[id].FirstOrDefault()))
            : throw Missing(
                missing,
                missing.Count == ids.Count,
                resources[missing[0]].FirstOrDefault()?.Region,
                live.Region
            );
    }

    private static InputException Missing(List<string> ids, bool isAll, string? stateRegion, string? region) =>
        new(
            Codes.MissingGroup,
            $"{Wording.List(ids)} {(ids.Count == 1 ? "is" : "are")} not in {region ?? "the saved output"}: "
                + (
                    stateRegion is not null && region is not null && stateRegion != region
                        ? $"the state says {stateRegion}, so use a stack and --region for that region"
                    : isAll ? "check the region, and the account of your credentials"
                    : "refresh the state if the group was deleted, or leave it out with --except"
                )
        );

    private static bool Matches(string pattern, StateResource group) =>
        new[] { group.Address, group.Block, group.GroupId, group.Group!.Name }.Any(text =>
            text == pattern
            || text.StartsWith($"{pattern}.", StringComparison.Ordinal)
            || text.StartsWith($"{pattern}[", StringComparison.Ordinal)
            || FileSystemName.MatchesSimpleExpression(pattern, text, ignoreCase: false)
        );
}
