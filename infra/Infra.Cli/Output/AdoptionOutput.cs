using System.Text.Json;
using Infra.Operations.Cutover.Adoption;

namespace Infra.Cli.Output;

/// <summary>Tells what <c>sgctl adopt</c> did, and the steps of the cutover.</summary>
internal sealed class AdoptionOutput(AdoptionResult result, IReadOnlyList<string> files, bool isWritten)
{
    private const string WayBack =
        "Before Terraform has let go: restore these files with git, and if 'pulumi up' has run, "
        + "take the groups out of Pulumi with 'pulumi state delete --force --target-dependents URN', "
        + "which changes nothing "
        + "in EC2. Never use 'pulumi destroy'. Later: 'sgctl export terraform --import-live' gives "
        + "Terraform all it needs.";

    private bool IsPending => result.Groups.Exists(group => group.Group.Pending is not null);

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteBoolean("dryRun", !isWritten);
        json.WriteList("groups", result.Groups, group =>
        {
            json.WriteString("key", group.Key);
            json.WriteString("id", group.Group.Id);
            json.WriteString("name", group.Group.Name);
            json.WriteString("address", group.Address);
            json.WriteNumber("pendingRules", group.Group.Pending?.Count ?? 0);
        });
        json.WriteTexts("files", files);
        json.WriteTexts("steps", IsPending ? Steps() : []);
    }

    public void WriteText(TextWriter text)
    {
        new Terminal(text).Table(
            ["Key", "ID", "Name", "Rules to import", "In Terraform"],
            result.Groups.Select(group =>
                new[] { group.Key, group.Group.Id, group.Group.Name, $"{group.Group.Pending?.Count}", group.Address }
            )
        );
        text.WriteLine(
            files.Count == 0
                ? "The project already has all of this: nothing changed."
                : Wording.Printable($"{(isWritten ? "Wrote" : "Would write")} {string.Join(", ", files)}.")
        );
        if (IsPending)
        {
            text.WriteLine("\nThe cutover, in this order:");
            foreach (var (index, step) in Steps().Index())
            {
                text.WriteLine(Wording.Printable($"  {index + 1}. {step}"));
            }

            text.WriteLine($"\nThe way back. {WayBack}");
        }
    }

    private IEnumerable<string> Steps()
    {
        string stack = $"--stack {result.Plan.Stack}";
        bool hasTerraform = (result.RemovedFile ?? result.ScriptFile) is not null;
        bool hasOthers = result.Plan.Vpc.Cidr is not null || result.Plan.Groups.Any(group => group.ImportId is null);
        string?[] steps =
        [
            hasTerraform ? "Stop all Terraform applies of these groups, and keep a copy of the state." : null,
            $"Run 'sgctl verify {stack}'. It must report no difference.",
            $"Run 'pulumi preview {stack}'. For these groups it must show imports alone."
                + (
                    hasOthers ? " The stack has other resources too: deploy any change to those separately, first." : ""
                ),
            $"Run 'pulumi up {stack}'.",
            $"Run 'pulumi stack export {stack} | sgctl adopt --finish {stack}'.",
            hasTerraform
                ? "Where Terraform code still refers to an adopted group, put its ID from the table in a variable "
                    + "or a 'data \"aws_security_group\"' block, and use that."
                : null,
            result.RemovedFile is { } removed
                ? $"Copy {removed} into the Terraform root module, and delete the resource blocks that it names."
                : null,
            result.ScriptFile is { } script
                ? $"Run 'sh {script}' in the Terraform root module, and take those instances out of their "
                    + "count or for_each."
                : null,
            hasTerraform
                ? "Run 'terraform plan'. It must destroy and change nothing. Apply it, and edit no rule before then."
                : null,
            $"Run 'sgctl verify {stack}' again.",
        ];
        return steps.OfType<string>();
    }
}
