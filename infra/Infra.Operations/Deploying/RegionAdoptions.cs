using Infra.Operations.Cutover.Adoption;
using Infra.Operations.Programs;
using Infra.Operations.Writing;

namespace Infra.Operations.Deploying;

/// <summary>A stack has one region. This offers a stack for each other region that a state has groups in.</summary>
/// <param name="runFor">Gives the run for a region's stack.</param>
/// <param name="confirm">Asks the user. Null where no one can be asked.</param>
/// <param name="surroundings">Where the command that it advises would be run.</param>
/// <param name="diagnostics">Takes a warning for each region that is left.</param>
internal sealed class RegionAdoptions(
    Func<OtherRegion, AdoptRun> runFor,
    Func<string, bool>? confirm,
    Surroundings surroundings,
    DiagnosticBag diagnostics
)
{
    /// <summary>The first adoption and those that follow it. Null where one was refused.</summary>
    public List<Adoption>? After(Adoption first, AdoptRequest request)
    {
        List<Adoption?> all = [first];
        string root = first.Files.Root;
        foreach (var region in first.Result.OtherRegions)
        {
            string addresses = Wording.List(region.Groups.Select(group => group.Address), 20);
            string question =
                $"A stack has one region. Adopt {addresses} in {region.Name} into the stack {region.Stack}?";
            bool canOffer =
                request.States.Any(state => state.Folder is not null)
                && first.IsWritten
                && all.TrueForAll(adoption => adoption is { HasFailed: false });
            if (!canOffer || confirm?.Invoke(question) != true)
            {
                string project = surroundings.ProjectOption(root);
                diagnostics.Warn(
                    Codes.NotAdopted,
                    null,
                    $"a stack has one region, so it leaves {addresses} in {region.Name}: run sgctl "
                        + $"adopt{Repeated(request)}{project} --stack {region.Stack} --region {region.Name}"
                );
                continue;
            }

            var sibling = new FileChanges(root);
            new StackSetup(sibling, first.Stack, null, diagnostics).StartSibling(region.Stack, region.Name);
            sibling.Commit();
            var keys = request.Keys.Where(key => region.Groups.Exists(group => group.GroupId == key.Key));
            all.Add(runFor(region).Run(request with { GroupIds = [], Folder = null, Keys = keys.ToDictionary() }));
        }

        return all.Contains(null) ? null : [.. all.OfType<Adoption>()];
    }

    private static string Repeated(AdoptRequest request) =>
        string.Concat([
            .. request.States.Select(state =>
                state.Folder is { } path
                    ? $" --terraform-dir {Shell.Quote(path)}"
                    : $" --state {(state.Location.File.StartsWith('(') ? "-" : Shell.Quote(state.Location.File))}"
            ),
            .. request.Only.Select(pattern => $" --only {Shell.Quote(pattern)}"),
            .. request.Except.Select(pattern => $" --except {Shell.Quote(pattern)}"),
        ]);
}
