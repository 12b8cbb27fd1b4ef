using Infra.Core.Planning;
using Infra.Core.Reading.Declaring;
using Infra.Core.Spec;

namespace Infra.Stacks.Live;

/// <summary>Finds in EC2 what a stack knows only at deployment. It asks only for what the stack uses.</summary>
internal sealed class LiveValues(StackSpec spec, ILiveSource live)
{
    private readonly Lazy<IReadOnlyList<LiveVpc>> vpcs = new(live.Vpcs);
    private readonly Lazy<IReadOnlyList<LivePrefixList>> lists = new(live.PrefixLists);
    private readonly Lazy<ILookup<string, LiveGroup>> groups = new(() =>
        live.Groups().ToLookup(group => group.Name, StringComparer.OrdinalIgnoreCase)
    );
    private readonly Lazy<bool> isShared = new(() => live.Groups().DistinctBy(group => group.Owner).Count() > 1);

    /// <summary>The ID of the stack's VPC, or null where it is not there.</summary>
    public string? VpcId => spec.Vpc.IsSupplied ? Deployed?.VpcId : spec.Vpc.Id ?? Vpc?.Id;

    private DeployedProgram? Deployed => spec.Loaded.Program.Deployed;

    private LiveVpc? Vpc =>
        vpcs.Value.Where(IsOwn).ToList() switch
        {
            { Count: > 1 } several => throw new InputException(
                Codes.Ec2,
                $"{Wording.List(several.Select(vpc => vpc.Id))} all have the range and the name of this stack's VPC: "
                    + "change the Name tag of the others"
            ),
            var found => found.FirstOrDefault(),
        };

    private bool IsOwn(LiveVpc vpc) =>
        spec.Vpc switch
        {
            { IsSupplied: true } or { Id: not null } => vpc.Id == VpcId,
            { Cidr: { } range } => vpc.Range == range && vpc.Name == Planner.VpcName(spec),
            _ => vpc.IsDefault,
        };

    /// <summary>What is wrong with the setting <c>vpc.ranges</c>, if anything. The policy relies on it.</summary>
    public string? WrongRanges()
    {
        var listed = spec.Loaded.VpcRanges.ToList();
        var lacking = listed.Count == 0 ? [] : Vpc?.Ranges.Where(range => range.Without(listed).Any()).ToList() ?? [];
        return lacking.Count == 0
            ? null
            : $"{spec.Vpc.Id} also has {Wording.List(lacking)}, which the policy must know: add that to 'ranges'";
    }

    public string? PrefixListId(string name) => lists.Value.FirstOrDefault(list => list.Name == name)?.Id;

    /// <summary>
    /// The live IDs of a plan's groups by key. Where saved output has no VPCs, the stack's is the one that has most of
    /// its groups' names.
    /// </summary>
    public Dictionary<string, string> GroupIds(Plan plan)
    {
        var named = plan.Groups.Where(group => group is { KnownId: null, IsElsewhere: false }).ToList();
        string? vpcId;
        try
        {
            vpcId = named.Count == 0 ? null : VpcId;
        }
        catch (InputException problem) when (problem.Code == Codes.Usage)
        {
            var best = named
                .SelectMany(group => groups.Value[group.Name])
                .GroupBy(group => group.VpcId)
                .OrderByDescending(vpc => vpc.Count())
                .ToList();
            if (best is [var first, var second, ..] && first.Count() == second.Count())
            {
                throw;
            }

            vpcId = best.FirstOrDefault()?.Key;
        }

        var ids = new Dictionary<string, string>();
        foreach (var group in plan.Groups)
        {
            string? found = group.HasUnknownVpc
                ? Deployed?.GroupIds.GetValueOrDefault(group.Key)
                : group.KnownId ?? GroupNamed(group.Name, group.VpcId ?? vpcId ?? "")?.Id;
            if (found is { } id)
            {
                ids[group.Key] = id;
            }
        }

        return ids;
    }

    /// <summary>The account's group of this name in a VPC, or in the stack's. EC2 ignores the case of names.</summary>
    public LiveGroup? GroupNamed(string name, string? vpcId)
    {
        var found = groups.Value[name].Where(group => group.VpcId == (vpcId ?? VpcId ?? "")).ToList();
        if (found.Count > 0 && isShared.Value && live.Account() is { } account)
        {
            found.RemoveAll(group => (group.Owner ?? account) != account);
        }

        if (found.Count > 1)
        {
            throw new InputException(
                SeveralListsFit(
                    Wording.List(found.Select(group => $"{group.Id} of account {group.Owner}")),
                    name
                ),
                spec.Loaded.Places.File
            );
        }

        return found.FirstOrDefault();
    }

    private static Message SeveralListsFit(string found, string name) =>
        new(
            Codes.Account,
            $"{found} are all named "
                + $"{Wording.Quote(name)}, and sgctl cannot tell which is this stack's: name its account in "
                + "'aws:allowedAccountIds'"
        );

    /// <summary>The peer as EC2 has it, or null where what it stands for is not there.</summary>
    public Peer? Resolve(Peer peer, Location place)
    {
        if (peer.Variable is not { } name)
        {
            return peer;
        }

        if (spec.Loaded.Secrets.Values.TryGetValue(name, out string? secret))
        {
            return Peer.Parse(secret);
        }

        if (spec.Loaded.Program.Outputs.TryGetValue(name, out var output))
        {
            return output.Peer ?? DeployedOutput(name, place);
        }

        if (spec.PrefixLists.FirstOrDefault(list => list.Variable == name) is { } own)
        {
            string listName = new Variables(spec, new()).Fill(
                own.Name ?? $"{own.Key.ToLowerInvariant()}-{spec.Stack}",
                place
            );
            return PrefixListId(listName) is { } id ? Peer.PrefixList(id) : null;
        }

        return name == VariableNames.VpcCidr && !spec.DeferredVariables.ContainsKey(name)
            ? Vpc is { } vpc
                ? Peer.Of(vpc.Range)
                : null
            : throw new InputException(
                Codes.HiddenValue,
                $"sgctl cannot read {peer}, so it cannot tell which live rule this is: pass --config-json with the "
                    + "output of 'pulumi config --json --show-secrets'",
                place
            );
    }

    // Null where no rule with it is deployed yet.
    private Peer? DeployedOutput(string name, Location place)
    {
        if (Deployed is null || (Deployed.Outputs.TryGetValue(name, out var value) && value is null))
        {
            string why = Deployed is null
                ? "only Pulumi's state has its value: sign in to Pulumi"
                : "it is a secret: keep it under 'secrets'";
            throw new InputException(
                Codes.HiddenValue,
                $"sgctl cannot tell which live rule has the output ${{{name}}}, since {why}",
                place
            );
        }

        return value;
    }
}
