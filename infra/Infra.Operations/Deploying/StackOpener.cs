using Infra.Core.Planning;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Operations.Programs;
using Infra.Operations.Writing;

namespace Infra.Operations.Deploying;

/// <summary>Finds a stack in Pulumi's backend, or offers to create it, and plans it with Pulumi's values.</summary>
internal sealed class StackOpener(PulumiStack pulumi, DiagnosticBag diagnostics)
{
    /// <summary>Null where the diagnostics have an error.</summary>
    /// <param name="files">The project.</param>
    /// <param name="confirm">Asks the user. Null where no stack may be created.</param>
    public Plan? Plan(ProjectFiles files, Func<string, bool>? confirm)
    {
        // A mistyped name or a half-written project must not lead to a new stack.
        var offline = StackLoader.Load(files, pulumi.Name);
        diagnostics.AddRange(offline.Loaded.Problems.Where(problem => problem.Code == Codes.FileAccess));
        if (diagnostics.HasErrors)
        {
            return null;
        }

        var spec = StackLoader.Load(files, pulumi.Name, Config(confirm));
        var result = Planner.Plan(spec);
        diagnostics.AddRange(result.Diagnostics);
        if (offline.Loaded.HiddenSettings == HiddenSettings.Environment && spec.Loaded.Provider.Account is null)
        {
            diagnostics.Warn(spec.Loaded.Places.File, CommandMessages.CredentialsInEsc());
        }

        return result.Plan;
    }

    /// <summary>Pulumi's own values of the settings.</summary>
    public PulumiConfig Config(Func<string, bool>? confirm)
    {
        pulumi.Cli.CheckVersion();
        if (PulumiVariables.Withheld(pulumi.Cli.Surroundings) is [_, ..] withheld)
        {
            diagnostics.Warn(
                Codes.Withheld,
                null,
                $"Pulumi runs without {Wording.List(withheld, 20)}, which could make it do something else than is "
                    + "shown: unset that for sgctl"
            );
        }

        var config = pulumi.Config();
        if (config is null && confirm?.Invoke($"Pulumi has no stack {pulumi.Name}. Create it?") == true)
        {
            pulumi.Create();
            config = pulumi.Config();
        }

        return config
            ?? throw new InputException(
                Codes.Pulumi,
                $"Pulumi has no such stack: run 'pulumi stack init {Shell.Quote(pulumi.Name)}'. Then {PulumiCli.Again}"
            );
    }
}
