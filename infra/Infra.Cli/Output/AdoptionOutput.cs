using Infra.Deploy.Adopting;
using Infra.Stacks.Programs;
using Infra.Stacks.Writing;
using Infra.Terraform.Adoption;

namespace Infra.Cli.Output;

/// <summary>Tells what <c>sgctl adopt</c> did, and the steps that remain.</summary>
internal sealed class AdoptionOutput(Adoption adoption, Surroundings surroundings)
{
    private readonly AdoptionResult result = adoption.Result;
    private readonly FileChanges files = adoption.Files;
    private readonly string stack =
        $"--stack {Shell.Quote(adoption.Stack)}{surroundings.ProjectOption(adoption.Files.Root)}";

    public JsonFields Json =>
        new(
            new AdoptionJson(
                !adoption.IsWritten,
                adoption.IsImported,
                from adopted in result.Groups
                let pending = adoption.IsImported ? 0 : adopted.Group.Pending?.Count ?? 0
                select new AdoptedJson(adopted.Key, adopted.Group.Id, adopted.Group.Name, adopted.Address, pending),
                files.Paths,
                Steps().Select(step => string.Join('\n', step)),
                from one in result.Releases
                select new StateReleaseJson(one.State.Location.File, one.Configuration, one.Script, one.Edits)
            ),
            adoption.Import is { } import ? new GateOutput(import.Gate, import.Blockers).Json : null
        );

    public void WriteGroups(TextWriter text)
    {
        new Terminal(text).Table(
            ["Key", "ID", "Name", "Rules to import", "In Terraform"],
            result.Groups.Select(group =>
                new[] { group.Key, group.Group.Id, group.Group.Name, $"{group.Group.Pending?.Count}", group.Address }
            )
        );
        string verb = adoption.IsWritten ? "Wrote" : "Would write";
        text.WriteLine(
            files.Paths.Count == 0
                ? "The project already has all of this: nothing changed."
                : Wording.Printable($"{verb} {string.Join(", ", files.Paths)}.")
        );
    }

    public void WriteSteps(TextWriter text)
    {
        text.WriteLine(adoption.IsImported ? "\nPulumi holds every import. Commit the project. Next:" : "\nNext:");
        foreach (var (index, lines) in Steps().Index())
        {
            text.WriteLine(Wording.Printable($"  {index + 1}. {lines[0]}"));
            lines[1..].ForEach(line => text.WriteLine(Wording.Printable($"       {line}")));
        }

        text.WriteLine(
            "\nNever undo an adoption with 'pulumi destroy', or by removing rows. The manual has the way back."
        );
    }

    private IEnumerable<List<string>> Steps()
    {
        if (result.Releases.Count > 0)
        {
            yield return ["Until Terraform has released these groups, do not apply its code, and do not edit the "
                + "rules."];
        }

        if (!adoption.IsImported)
        {
            yield return ["Import:", $"sgctl deploy {stack}"];
        }

        foreach (var release in result.Releases)
        {
            if (release.State.Folder is { } folder)
            {
                string command = $"sgctl release --terraform-dir {Shell.Quote(folder)} {stack}";
                yield return ["Make Terraform let go:", release.State.CommandPrefix + command];
                continue;
            }

            string of = result.Releases.Count > 1 ? $" of {release.State.Location.File}" : "";
            string[] copy = release.Configuration is { } path
                ? [$"Copy {files.FullPath(path)} into the root module."]
                : [];
            yield return
            [
                $"Edit the Terraform code{of}. 'sgctl release --terraform-dir DIR' does this and the next step:",
                .. copy.Concat(release.Edits).Select(edit => $"- {edit}"),
            ];
            yield return [$"In the root module{of}, let go:", .. Commands(release)];
        }

        yield return
        [
            "After that you can edit the rules as usual. Deploy the stack's own tags and rows:",
            $"sgctl deploy {stack}",
        ];
    }

    private IEnumerable<string> Commands(StateRelease release)
    {
        string program = release.State.Program;
        if (release.Script is { } script)
        {
            yield return $"sh {Shell.Quote(files.FullPath(script))}";
        }

        yield return $"{program} plan -out=release.plan";
        yield return $"{program} show -json release.plan | sgctl verify --project {Shell.Quote(files.Root)} "
            + $"--stack {Shell.Quote(adoption.Stack)} --terraform-plan - && {program} apply release.plan";
    }
}
