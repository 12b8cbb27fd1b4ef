using System.Text.Json;
using Infra.Core.Planning;
using Infra.Core.Reading.Files;
using Infra.Operations.Live.Gate;
using Infra.Operations.Writing;

namespace Infra.Operations.Cutover.Terraform;

/// <summary>
/// Checks that after a plan Terraform manages nothing that is adopted, and that the plan harms nothing.
/// </summary>
internal sealed class ReleaseCheck(Plan plan)
{
    private readonly Dictionary<string, string> keys = plan
        .Groups.Where(group => group.ImportId is not null)
        .ToDictionary(group => group.ImportId!, group => group.Key);

    /// <summary>How many resources the plan forgets.</summary>
    public int Forgotten { get; private set; }

    public List<Blocker> Problems { get; } = [];

    public static ReleaseCheck Run(Plan plan, byte[] bytes, string path)
    {
        var check = new ReleaseCheck(plan);
        return check.keys.Count == 0
            ? throw Ownership.NothingAdopted(plan)
            : TerraformPlan.Read(bytes, path, root => check.Read(root, path));
    }

    private ReleaseCheck Read(JsonElement root, string path)
    {
        var seen = new HashSet<string?>();
        var ownership = new Ownership(plan, keys);
        foreach (var resource in TerraformPlan.Resources(root))
        {
            var (address, type, change) = (
                resource.RequiredText("address"),
                resource.RequiredText("type"),
                resource.GetProperty("change")
            );
            seen.UnionWith([address, resource.Text("previous_address")]);
            var actions = change.GetProperty("actions").EnumerateArray().Select(action => action.ToString()).ToList();
            Judge(
                address,
                type,
                actions,
                ownership.IsAdopted(address, type, change.Child("before"))
                    || ownership.IsAdopted(address, type, change.Child("after"))
            );
        }

        // A plan with -target or -refresh-only lists no change for the rest of the state.
        if (root.Child("prior_state") is { } prior)
        {
            var state = new TerraformState(path, new DiagnosticBag()).Add(prior);
            foreach (
                var resource in state.Resources.Where(resource =>
                    !seen.Contains(resource.Address) && ownership.IsAdopted(resource)
                )
            )
            {
                Judge(resource.Address, resource.Type, ["no-op"], isAdopted: true);
            }
        }

        return this;
    }

    private void Judge(string address, string type, List<string> actions, bool isAdopted)
    {
        void Add(string kind, string message, string fix) =>
            Problems.Add(new Blocker(kind, address, $"{address} {message}", fix));
        bool isAws =
            type.StartsWith("aws_", StringComparison.Ordinal) || type.StartsWith("awscc_", StringComparison.Ordinal);
        if (actions is ["forget"])
        {
            Forgotten++;
        }
        else if (actions.Contains("delete"))
        {
            Add(
                "destroyed",
                actions.Contains("create") ? "would be replaced" : "would be destroyed",
                isAdopted
                    ? $"use the files that 'sgctl adopt' wrote for this state, or run terraform state rm "
                        + $"{Shell.Quote(address)}"
                    : "it is not adopted, and must stay: restore its block, its module or its key"
            );
        }
        else if (actions.Contains("create") && (isAws || actions.Contains("forget")))
        {
            Add(
                "created",
                "would be created",
                StateResource.IsOurs(type)
                    ? "if it is adopted, delete its block or switch it off. Otherwise add it after the cutover"
                    : "add it after the cutover"
            );
        }
        else if (isAdopted)
        {
            Add(
                "managed",
                "would still be managed by Terraform",
                "delete its block or switch it off, with the files that 'sgctl adopt' wrote for this state"
            );
        }
        else if (actions.Contains("update") && isAws)
        {
            Add(
                "changed",
                "would be changed",
                "if it uses an adopted group, give it the same ID from a data block. Otherwise apply that change apart"
            );
        }
    }
}
