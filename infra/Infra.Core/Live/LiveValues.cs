using Infra.Core.Planning;
using Infra.Core.Rows;
using Infra.Core.Spec;

namespace Infra.Core.Live;

/// <summary>Finds in EC2 what a stack knows only at deployment. It asks only for what the stack uses.</summary>
internal sealed class LiveValues(StackSpec spec, ILiveSource live)
{
    private readonly Lazy<IReadOnlyList<LiveVpc>> vpcs = new(live.Vpcs);
    private readonly Lazy<ILookup<string, string>> lists = new(live.PrefixLists);

    /// <summary>The ID of the stack's VPC, or null where it is not there.</summary>
    public string? VpcId => spec.Vpc.Id ?? Vpc?.Id;

    private LiveVpc? Vpc =>
        vpcs
            .Value.Where(vpc =>
                spec.Vpc.Id is { } id ? vpc.Id == id
                : spec.Vpc.Cidr is { } range ? vpc.Range == range && vpc.Name == Planner.VpcName(spec)
                : vpc.IsDefault
            )
            .ToList() switch
        {
            { Count: > 1 } several => throw new InputException(
                Codes.Ec2,
                $"{Wording.List(several.Select(vpc => vpc.Id))} all "
                    + $"have the range and the name of this stack's VPC: change the Name tag of the others"
            ),
            var found => found.FirstOrDefault(),
        };

    public string? PrefixListId(string name) => lists.Value[name].FirstOrDefault();

    /// <summary>The peer as EC2 has it, or null where what it stands for is not there.</summary>
    public Peer? Resolve(Peer peer, Location place)
    {
        if (peer.Variable is not { } name)
        {
            return peer;
        }

        if (spec.Origin.Secrets.TryGetValue(name, out string? secret))
        {
            return Peer.Parse(secret);
        }

        if (spec.PrefixLists.FirstOrDefault(list => list.Variable == name) is { } own)
        {
            string listName = new Variables(spec, new()).Fill(
                own.Name ?? $"{own.Key.ToLowerInvariant()}-{spec.Stack}",
                place
            );
            return PrefixListId(listName) is { } id ? Peer.PrefixList(id) : null;
        }

        return name == Variables.VpcCidr && !spec.DeferredVariables.ContainsKey(name)
            ? Vpc is { } vpc
                ? Peer.Of(vpc.Range)
                : null
            : throw new InputException(
                Codes.Unseen,
                $"sgctl cannot read {peer}, so it cannot tell which live rule this "
                    + "is: pass --config-json with the output of 'pulumi config --json --show-secrets'",
                place
            );
    }
}
