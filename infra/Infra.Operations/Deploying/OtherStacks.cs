using Infra.Operations.Cutover.Adoption;
using Infra.Operations.Programs;

namespace Infra.Operations.Deploying;

/// <summary>Reads the states of the backend's stacks.</summary>
internal static class OtherStacks
{
    /// <summary>The stacks that hold any of these groups. The adopting stack is among them, if it holds one.</summary>
    public static GroupHolders Holding(ICollection<string> groupIds, PulumiCli cli)
    {
        var failures = new DiagnosticBag();
        var found = new List<GroupHolder>();
        foreach (string name in failures.Try(null, cli.DeployedStacks) ?? [])
        {
            if (failures.Try(null, new PulumiStack(cli, name).State) is { } state)
            {
                found.AddRange(groupIds.SelectMany(state.Owners).Select(held => new GroupHolder(name, held)));
            }
        }

        return new GroupHolders(found, IsComplete: !failures.HasErrors);
    }
}
