using System.Text.Json;
using Infra.Cli.Output;
using Infra.Core.Planning;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Operations.Cutover.Adoption;
using Infra.Operations.Live;
using Infra.Operations.Live.Gate;
using Infra.Operations.Writing;

namespace Infra.Cli.Deploying;

/// <summary>Adopts groups into one stack, and with <c>--apply</c> imports them.</summary>
/// <param name="root">The project's folder.</param>
/// <param name="stack">The stack's name.</param>
/// <param name="readEc2">Reads EC2 anew.</param>
/// <param name="reply">Takes the diagnostics, and what is shown before a question.</param>
internal sealed class AdoptRun(string root, string stack, Func<ProviderSpec, ILiveSource> readEc2, Reply reply)
{
    private GateResult? gate;

    public string Stack => stack;

    /// <summary>Asks before the import. Null writes the files alone.</summary>
    public Func<string, bool>? Confirm { get; init; }

    public bool IsDryRun { get; init; }

    public PulumiConfig? Config { get; init; }

    public PulumiState? State { get; init; }

    /// <summary>Null where the adoption was refused.</summary>
    public AdoptionOutput? Output { get; private set; }

    public List<OtherRegion> OtherRegions { get; private set; } = [];

    public bool HasFailed => Output is null || (gate is not null && !Output.IsImported);

    public void Run(AdoptRequest request)
    {
        var pulumi = new PulumiStack(root, stack);
        var (config, state) = (Config, State);
        if (Confirm is not null)
        {
            var own = pulumi.Open(Confirm);
            state = pulumi.State();
            config ??= StackLoader.Load(root, stack).Loaded
                is { HiddenSettings: HiddenSettings.Nothing, Secrets.Ciphertexts.Count: 0 }
                ? null
                : own;
        }

        var files = new FileChanges(root);
        var provider = StackLoader.Load(files, stack, config).Loaded.Provider;
        request = request with
        {
            KnowsPulumi = state is not null,
            PulumiState = () => state ?? new DiagnosticBag().Try(null, pulumi.State),
        };
        if (new Adopter(files, stack, config, reply.Diagnostics).Run(request, readEc2(provider)) is not { } result)
        {
            return;
        }

        if (!IsDryRun)
        {
            files.Commit();
        }

        (Output, OtherRegions) = (new AdoptionOutput(result, files, stack, !IsDryRun), result.OtherRegions);

        // What was adopted, and every warning, comes before the question.
        reply.SendEarly(Output.WriteGroups);
        if (Confirm is not null && result.Plan.IsPending)
        {
            Import(new DeployRun(pulumi, _ => readEc2(provider), reply, Confirm), result.Plan, state!, files);
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        Output?.WriteJson(json);
        if (gate is not null)
        {
            new GateOutput(gate).WriteJson(json);
        }
    }

    private void Import(DeployRun run, Plan plan, PulumiState state, FileChanges files)
    {
        try
        {
            (Output!.IsImported, gate) = (run.Run(plan, state), run.Output.Gate);
        }
        finally
        {
            // Until Pulumi has imported anything, the project as it was is the one that 'pulumi up' cannot harm.
            if (!run.HasStarted && files.Paths.Count > 0)
            {
                files.Undo();
                reply.SendEarly(text =>
                    text.WriteLine("Nothing was imported, so the project's files are as they were.")
                );
            }
        }
    }
}
