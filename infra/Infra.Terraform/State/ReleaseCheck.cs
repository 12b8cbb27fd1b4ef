using System.Text.Json;
using Infra.Core.Planning;
using Infra.Core.Reading.Files;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Terraform.State;

/// <summary>
/// Checks that after a plan Terraform manages nothing that is adopted, that nothing is left with no owner, and that the
/// plan harms nothing.
/// </summary>
/// <param name="project">What all stacks have adopted.</param>
/// <param name="only">The one stack whose groups Terraform must let go of. Null is all, for a plan that sgctl applies
/// itself: then it may change nothing at all.</param>
internal sealed class ReleaseCheck(ProjectAdoptions project, Plan? only)
{
    /// <summary>How many resources the plan forgets.</summary>
    public int Forgotten { get; private set; }

    /// <summary>The addresses that sgctl takes out of the state itself, so that the plan may delete them.</summary>
    public IReadOnlyCollection<string> Removing { get; init; } = [];

    public List<Blocker> Problems { get; } = [];

    public ReleaseCheck Run(byte[] bytes, string path) =>
        only is not null && only.Groups.All(group => group.ImportId is null)
            ? throw Ownership.NothingAdopted(only)
            : TerraformPlan.Read(bytes, path, root => Read(root, path));

    public static Blocker NotImported(Plan stack) =>
        new(
            BlockerKind.Pending,
            null,
            $"the stack {stack.Stack} has not finished its import, so its groups would have no owner",
            $"run 'sgctl deploy --stack {stack.Stack}' first"
        );

    private ReleaseCheck Read(JsonElement root, string path)
    {
        var seen = new HashSet<string?>();
        var pending = new HashSet<Plan>(only is { IsPending: true } ? [only] : []);
        foreach (var resource in TerraformPlan.Resources(root))
        {
            var (address, type, change) = (
                resource.RequiredText("address"),
                resource.RequiredText("type"),
                resource.GetProperty("change")
            );
            seen.UnionWith([address, resource.Text("previous_address")]);
            var actions = change.GetProperty("actions").EnumerateArray().Select(action => action.ToString()).ToList();
            var values = new[] { change.Child("before"), change.Child("after") }.FirstOrDefault(side =>
                project.IsAdopted(address, type, side)
            );
            string? id = values?.Text(StateResource.IsGroup(type) ? "id" : "security_group_id");
            pending.UnionWith(
                actions is ["forget"] && id is not null && project.IsPending(id) ? [project.StackOf(id)!] : []
            );
            Judge(resource.Text("previous_address") ?? address, type, actions, id);
        }

        // A plan with -target or -refresh-only lists no change for the rest of the state.
        if (root.Child("prior_state") is { } prior)
        {
            foreach (
                var resource in new TerraformState(path, new DiagnosticBag())
                    .Add(prior)
                    .Resources.Where(resource => !seen.Contains(resource.Address) && project.IsAdopted(resource))
            )
            {
                Judge(resource.Address, resource.Type, ["no-op"], resource.GroupId);
            }
        }

        Problems.AddRange(pending.Select(NotImported));
        foreach (var output in root.Properties("output_changes"))
        {
            JudgeOutput(output.Name, output.Value);
        }

        return this;
    }

    // Other states read the outputs. No message shows a value, which may be a secret.
    private void JudgeOutput(string name, JsonElement change)
    {
        string before = change.Child("before")?.GetRawText() ?? "",
            after = change.Child("after")?.GetRawText() ?? "";
        bool losesGroup = project.Keys.Keys.Any(id =>
            before.Contains(id, StringComparison.Ordinal) && !after.Contains(id, StringComparison.Ordinal)
        );
        string action = $"{change.Items("actions").FirstOrDefault()}";
        var unknown = change.Child("after_unknown");
        bool mayChange = before != after || unknown?.GetRawText().Contains("true") == true;
        bool isEmptied = action == "update" && after is "" or "\"\"" && unknown?.ValueKind != JsonValueKind.True;

        // A plan that sgctl applies may change no output. The user's own plan may, unless that loses a value.
        bool isHarmful = only is null || losesGroup || isEmptied;
        if (action is "update" or "delete" && mayChange && isHarmful)
        {
            Problems.Add(
                new(
                    BlockerKind.Output,
                    $"output.{name}",
                    $"the output {name} would {(action == "delete" ? "go" : "change")}, and other states may read it",
                    "give it the same value from a data block. If it should change, apply that change separately"
                )
            );
        }
    }

    private void Judge(string address, string type, List<string> actions, string? adoptedId)
    {
        void Add(BlockerKind kind, string message, string fix) =>
            Problems.Add(new Blocker(kind, address, $"{address} {message}", fix));
        bool mustNotChange =
            only is null
            || type.StartsWith("aws_", StringComparison.Ordinal)
            || type.StartsWith("awscc_", StringComparison.Ordinal);
        if (actions is ["forget"] || (actions is ["delete"] && Removing.Contains(address)))
        {
            Forgotten++;
            if (adoptedId is null && StateResource.IsOurs(type))
            {
                Add(
                    BlockerKind.Unowned,
                    "would be forgotten, and no stack of this project has adopted it",
                    "keep it in Terraform, or adopt it first"
                );
            }
        }
        else if (actions.Contains("delete"))
        {
            Add(
                BlockerKind.Destroyed,
                actions.Contains("create") ? "would be replaced" : "would be destroyed",
                adoptedId is not null
                    ? $"let 'sgctl release' make the edits, or run terraform state rm {Shell.Quote(address)}"
                    : "it is not adopted, and must stay: restore its block, its module or its key"
            );
        }
        else if (actions.Contains("create") && (mustNotChange || actions.Contains("forget")))
        {
            Add(
                BlockerKind.Created,
                "would be created",
                StateResource.IsOurs(type)
                    ? "if it is adopted, delete its block or switch it off. Otherwise add it after the cutover"
                    : "add it after the cutover"
            );
        }
        else if (adoptedId is not null && (only is null || project.StackOf(adoptedId) == only))
        {
            Add(
                BlockerKind.Managed,
                "would still be managed by Terraform",
                "delete its block or switch it off, or let 'sgctl release' do that"
            );
        }
        else if (actions.Contains("update") && mustNotChange)
        {
            Add(
                BlockerKind.Changed,
                "would be changed",
                "if it uses an adopted group, give it the same ID from a data block. Otherwise apply that change "
                    + "separately"
            );
        }
    }
}
