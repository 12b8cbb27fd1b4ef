using System.Text.Json;
using Infra.Operations.Cutover.Adoption;
using Infra.Operations.Writing;

namespace Infra.Cli.Output;

/// <summary>Tells what <c>sgctl adopt</c> did, and the steps that remain, under their numbers in the manual.</summary>
internal sealed class AdoptionOutput(AdoptionResult result, FileChanges files, string stackName, bool isWritten)
{
    private const string WayBack =
        "Before Terraform has let go: restore these files with git, and if 'pulumi up' has run, take the groups "
        + "out of Pulumi with 'pulumi state delete --force --target-dependents URN', which changes nothing in "
        + "EC2. Never use 'pulumi destroy'. Later: 'sgctl export terraform --import-live' gives Terraform all "
        + "it needs.";

    private readonly string stack = $"--stack {Shell.Quote(stackName)}";

    /// <summary>Whether Pulumi holds everything, and the cutover is finished on our side.</summary>
    public bool IsImported { get; set; } = result.Groups.TrueForAll(group => group.Group.Pending is null);

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteBoolean("dryRun", !isWritten);
        json.WriteBoolean("finished", IsImported);
        json.WriteList("groups", result.Groups, group =>
        {
            json.WriteString("key", group.Key);
            json.WriteString("id", group.Group.Id);
            json.WriteString("name", group.Group.Name);
            json.WriteString("address", group.Address);
            json.WriteNumber("pendingRules", IsImported ? 0 : group.Group.Pending?.Count ?? 0);
        });
        json.WriteTexts("files", files.Paths);
        json.WriteTexts("steps", Steps().Select(step => string.Join('\n', step.Lines)));
        json.WriteList("releases", result.Releases, release =>
        {
            json.WriteString("state", release.State.Location.File);
            json.WriteString("configuration", release.Configuration);
            json.WriteString("script", release.Script);
            json.WriteTexts("edits", release.Edits);
        });
    }

    public void WriteText(TextWriter text)
    {
        WriteGroups(text);
        WriteSteps(text);
    }

    public void WriteGroups(TextWriter text)
    {
        new Terminal(text).Table(
            ["Key", "ID", "Name", "Rules to import", "In Terraform"],
            result.Groups.Select(group =>
                new[] { group.Key, group.Group.Id, group.Group.Name, $"{group.Group.Pending?.Count}", group.Address }
            )
        );
        text.WriteLine(
            files.Paths.Count == 0
                ? "The project already has all of this: nothing changed."
                : Wording.Printable($"{(isWritten ? "Wrote" : "Would write")} {string.Join(", ", files.Paths)}.")
        );
    }

    public void WriteSteps(TextWriter text)
    {
        text.WriteLine(
            IsImported
                ? "\nPulumi holds every import. Commit the project. What remains of the cutover:"
                : "\nThe cutover, in this order:"
        );
        foreach (var (number, lines) in Steps())
        {
            text.WriteLine(Wording.Printable($"  {number}. {lines[0]}"));
            lines[1..].ForEach(line => text.WriteLine(Wording.Printable($"       {line}")));
        }

        text.WriteLine($"\nThe way back. {WayBack}");
    }

    private IEnumerable<Step> Steps()
    {
        if (!IsImported && result.Releases.Count > 0)
        {
            yield return new(1, ["Stop all Terraform applies of these groups."]);
        }

        if (!IsImported)
        {
            yield return new(
                2,
                [
                    "Import: run this command again with --apply. Or, one by one:",
                    $"sgctl verify {stack}",
                    $"pulumi preview {stack} --json --save-plan plan.json | sgctl verify {stack} --pulumi-preview -",
                    $"pulumi up {stack} --skip-preview --plan plan.json --suppress-outputs",
                    $"pulumi stack export {stack} | sgctl adopt --finish {stack}",
                ]
            );
        }

        foreach (var release in result.Releases)
        {
            string of = result.Releases.Count > 1 ? $" of {release.State.Location.File}" : "";
            var copy = release.Configuration is { } path
                ? new[] { $"Copy {files.FullPath(path)} into the root module." }
                : [];
            yield return new(
                3,
                [$"Edit the Terraform code{of}:", .. copy.Concat(release.Edits).Select(edit => $"- {edit}")]
            );
            yield return new(
                4,
                [$"In the root module{of}, let go, and edit no rule before then:", .. Commands(release)]
            );
        }

        yield return new(
            5,
            [
                $"From here on, edits are ordinary. Deploy the stack's own tags and rows with 'pulumi up "
                    + $"{stack}'. After that, 'sgctl verify {stack}' reports no difference.",
            ]
        );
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
            + $"{stack} --terraform-plan - && {program} apply release.plan";
    }

    private sealed record Step(int Number, List<string> Lines);
}
