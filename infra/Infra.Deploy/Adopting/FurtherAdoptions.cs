using Infra.Core.Spec;
using Infra.Stacks.Programs;
using Infra.Stacks.Writing;
using Infra.Terraform.Adoption;
using Infra.Terraform.State;

namespace Infra.Deploy.Adopting;

/// <summary>Offers a stack for each other region that a state has groups in, and for each other workspace.</summary>
/// <param name="runFor">Gives the run for a stack and its region.</param>
/// <param name="surroundings">Where the command that it advises would be run.</param>
/// <param name="diagnostics">Takes a warning for each that is left.</param>
internal sealed class FurtherAdoptions(
    Func<string, string?, AdoptRun> runFor,
    Surroundings surroundings,
    DiagnosticBag diagnostics
)
{
    private readonly List<Adoption?> all = [];

    /// <summary>Asks the user about a region. Null where no one can be asked.</summary>
    public Func<string, bool>? ConfirmRegion { get; init; }

    /// <summary>The same for a workspace. That is another environment, which may be meant to move later.</summary>
    public Func<string, bool>? ConfirmWorkspace { get; init; }

    /// <summary>The first adoption and those that follow it. Null where one was refused.</summary>
    public List<Adoption>? After(Adoption first, AdoptRequest request, List<TerraformFolder> folders)
    {
        Add(first, request);
        var others =
            from folder in folders
            let workspaces = folder.Workspaces()
            from name in workspaces.Others
            group folder.In(name).Peek() by (Name: name, Stack: StackOf(name, workspaces.Current, first.Stack));
        foreach (var states in others)
        {
            var (workspace, stack) = states.Key;
            Offer(first, workspace, stack, request with { States = [.. states.OfType<TerraformState>()] });
        }

        return all.Contains(null) ? null : [.. all.OfType<Adoption>()];
    }

    // Where the workspace dev went into the stack shop-dev, prod goes into shop-prod.
    private static string StackOf(string workspace, string currentWorkspace, string firstStack)
    {
        if (workspace == "default" || workspace == firstStack)
        {
            return $"{firstStack}-{workspace}";
        }

        bool isNamedForWorkspace = firstStack.EndsWith(currentWorkspace, StringComparison.Ordinal);
        return isNamedForWorkspace ? firstStack[..^currentWorkspace.Length] + workspace : workspace;
    }

    private void Add(Adoption? adoption, AdoptRequest request)
    {
        all.Add(adoption);
        foreach (var (region, stack, groups) in adoption?.Result.OtherRegions ?? [])
        {
            string addresses = Wording.List(groups.Select(group => group.Address), 20);
            string question = $"A stack has one region. Adopt {addresses} in {region} into the stack {stack}?";
            if (CanOffer(request) && ConfirmRegion?.Invoke(question) == true)
            {
                var keys = request.Keys.Where(key => groups.Exists(group => group.GroupId == key.Key));
                all.Add(Run(adoption!, stack, region, request with { Keys = keys.ToDictionary() }));
                continue;
            }

            diagnostics.Warn(
                Codes.NotAdopted,
                null,
                $"a stack has one region, so it leaves {addresses} in {region}: run {Command(request, stack)} "
                    + $"--region {region}"
            );
        }
    }

    private void Offer(Adoption first, string workspace, string stack, AdoptRequest request)
    {
        var adopted = ProjectAdoptions.TryRead(new DiskFiles(first.Files.Root))?.Keys;
        var left = request.Groups.Where(group => adopted?.ContainsKey(group.GroupId) != true).ToList();
        if (left.Count == 0)
        {
            return;
        }

        // A pattern may be an ID or a name, which the other workspace does not have.
        string has = $"workspace {workspace} has {Wording.Count(left.Count, "group")} too";
        bool isWhole = request.Only.Count + request.Except.Count == 0;
        string question = $"The {has}. Adopt into the stack {stack} now?";
        if (isWhole && CanOffer(request) && ConfirmWorkspace?.Invoke(question) == true)
        {
            request = request with { Keys = TagSet.Empty };
            Add(Run(first, stack, left[0].Region, request), request);
            return;
        }

        string command = Command(request with { Only = [], Except = [] }, stack);
        diagnostics.Warn(Codes.NotAdopted, null, $"the {has}: to move that too, run {command} --apply");
    }

    private bool CanOffer(AdoptRequest request) =>
        request.States.Any(state => state.Folder is not null)
        && all.TrueForAll(adoption => adoption is { IsWritten: true, HasFailed: false });

    private Adoption? Run(Adoption like, string stack, string? region, AdoptRequest request)
    {
        var sibling = new FileChanges(like.Files.Root);
        new StackSetup(sibling, like.Stack, null, diagnostics).StartSibling(stack, region);
        sibling.Commit();
        return runFor(stack, region).Run(request with { GroupIds = [], Folder = null });
    }

    private string Command(AdoptRequest request, string stack) =>
        string.Concat([
            $"{request.States[0].CommandPrefix}sgctl adopt",
            .. request.States.Select(OptionFor),
            .. request.Only.Select(pattern => $" --only {Shell.Quote(pattern)}"),
            .. request.Except.Select(pattern => $" --except {Shell.Quote(pattern)}"),
            $"{surroundings.ProjectOption(all[0]!.Files.Root)} --stack {Shell.Quote(stack)}",
        ]);

    private static string OptionFor(TerraformState state)
    {
        if (state.Folder is { } path)
        {
            return $" --terraform-dir {Shell.Quote(path)}";
        }

        bool isStandardInput = state.Location.File.StartsWith('(');
        return $" --state {(isStandardInput ? "-" : Shell.Quote(state.Location.File))}";
    }
}
