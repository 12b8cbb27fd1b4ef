using System.Text.Json;
using Infra.Core.Reading.Files;
using Infra.Stacks.Live;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>
/// Plans the other users of the code before and after its edits. What a plan would change anyway stops nothing.
/// </summary>
/// <param name="planFile">Where plans are saved. With null, none is made, and each user is named in a warning.</param>
/// <param name="diagnostics">Takes the warnings.</param>
internal sealed class OtherPlans(string? planFile, DiagnosticBag diagnostics)
{
    private readonly List<(TerraformFolder User, string Name, List<Change> Before)> planned = [];
    private readonly List<Blocker> blockers = [];

    /// <summary>Takes the other workspaces of the root module that is edited.</summary>
    /// <param name="folder">The root module.</param>
    /// <param name="workspaces">Their names.</param>
    /// <param name="deleted">The blocks that the edits delete.</param>
    public void AddWorkspaces(TerraformFolder folder, List<string> workspaces, List<string> deleted)
    {
        foreach (var user in workspaces.Select(folder.In))
        {
            string name = $"the workspace {user.Workspace}";
            var state = user.Peek();
            var held = state?.Dependencies.Keys.Select(address => Address.Steps(address)[0].Block) ?? [];
            blockers.AddRange(
                held.Intersect(deleted).Select(block => new Blocker(
                    BlockerKind.Destroyed,
                    block,
                    $"{name} still has {block}, whose block would be deleted",
                    "leave out --not-shared until each workspace is released"
                ))
            );

            // Its files of variables are not known, and a plan without them would show nothing about it.
            Add(user, name, state, canPlan: folder.VarFiles.Count == 0 && blockers.Count == 0);
        }
    }

    /// <summary>Takes another root module, in each of its workspaces.</summary>
    public void AddRoot(TerraformFolder root)
    {
        var (current, others) = root.Workspaces();
        foreach (var user in others.Prepend(current).Select(root.In))
        {
            Add(user, others.Count == 0 ? root.Path : $"{root.Path} in the workspace {user.Workspace}", user.Peek());
        }
    }

    /// <summary>What the edits, which are written by now, would do to the others.</summary>
    public List<Blocker> Check()
    {
        const string Fix = "make the edits by hand so that its plan stays as it is, and run this again";
        foreach (var (user, name, before) in blockers.Count == 0 ? planned : [])
        {
            if (Changes(user, name) is not { } after)
            {
                blockers.Add(new(BlockerKind.Changed, null, $"the edits would break the plan of {name}", Fix));
                continue;
            }

            blockers.AddRange(
                after.Except(before).Select(change => new Blocker(
                    BlockerKind.Changed,
                    change.Address,
                    $"in {name}, the edits would make the plan {change.Actions} {change.Address}",
                    Fix
                ))
            );
        }

        return blockers;
    }

    private void Add(TerraformFolder user, string name, TerraformState? state, bool canPlan = true)
    {
        if (state is { Dependencies.Count: 0 })
        {
            return;
        }

        var before = canPlan && planFile is not null && state is not null ? Changes(user, name) : null;
        if (before is not null)
        {
            planned.Add((user, name, before));
        }

        if (before is not [] && blockers.Count == 0)
        {
            string text = before is null
                ? $"sgctl has not planned {name}, which runs the edited code: check that its plan changes nothing"
                : $"the plan of {name} would {Wording.List(before.Select(one => $"{one.Actions} {one.Address}"))} "
                    + "already, so sgctl checks only that the edits add nothing: read it before it is applied";
            diagnostics.Warn(Codes.SharedCode, new Location(user.Path), text);
        }
    }

    private List<Change>? Changes(TerraformFolder user, string name)
    {
        // A switch moves a resource to the index 0.
        static Change Of(string address, JsonElement change) =>
            new(
                address.Replace("[0]", "", StringComparison.Ordinal),
                string.Join(" and ", change.Items("actions")),
                change.Child("after")?.GetRawText()
            );
        user.Surroundings.Log.WriteLine($"Planning {name}.");
        if (user.TryPlan(planFile!) is not { } plan)
        {
            return null;
        }

        return TerraformPlan.Read(plan, name, root =>
            TerraformPlan
                .Resources(root)
                .Select(resource => Of(resource.RequiredText("address"), resource.GetProperty("change")))
                .Concat(root.Properties("output_changes").Select(one => Of($"output.{one.Name}", one.Value)))
                .Where(change => change.Actions is not ("no-op" or "read"))
                .ToList()
        );
    }

    private sealed record Change(string Address, string Actions, string? After);
}
