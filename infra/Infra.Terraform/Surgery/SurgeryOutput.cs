using Infra.Stacks.Writing;
using Infra.Terraform.State;

namespace Infra.Terraform.Surgery;

/// <summary>The two forms of a surgery. Neither ever takes a group out of the state.</summary>
internal static class SurgeryOutput
{
    public const string Marker = "# Written by 'sgctl surgery'.";

    /// <summary>A file for the root module, with which one plan and apply do it all.</summary>
    public static string Blocks(this SurgeryPlan surgery) =>
        $"{Marker} Plan, check that no rule is created or destroyed, apply, and delete this file.\n"
        + string.Concat(
            surgery.Imports.Select(import => $"\nimport {{\n  to = {import.Address}\n  id = \"{import.Id}\"\n}}\n")
        )
        + string.Concat(surgery.Removals.Select(Address.Block).Distinct().Select(Address.RemovedBlock));

    /// <summary>The same as state commands, for a Terraform with no <c>import</c> blocks.</summary>
    public static string Script(this SurgeryPlan surgery, string program, IEnumerable<string> varFiles)
    {
        string options = string.Concat(varFiles.Select(file => $"{Shell.Quote($"-var-file={file}")} "));
        string Import(RuleImport import) =>
            (surgery.Removals.Contains(import.Address) ? "" : $"has {Shell.Quote(import.Address)} || ")
            + $"terraform import -input=false {options}{Shell.Quote(import.Address)} {Shell.Quote(import.Id)}";
        return Shell.StateScript(
            "Moves inline rules to standalone resources. Run it in the refactored root module.",
            program,
            surgery.GroupIds.FirstOrDefault(""),
            [
                // 'terraform import' does not follow 'moved' blocks.
                .. surgery.Moves.Select(move =>
                    $"! has {Shell.Quote(move.StateAddress)} || terraform state mv "
                    + $"{Shell.Quote(move.StateAddress)} {Shell.Quote(move.Address)}"
                ),
                // Old resources go first: a run that stops then leaves nothing which an apply would revoke.
                .. surgery
                    .Removals.Select(Shell.Quote)
                    .Select(address => $"! has {address} || terraform state rm {address}"),
                .. surgery.Imports.Select(Import),
                "echo 'Done. Plan now: no rule should change.'",
            ]
        );
    }
}
