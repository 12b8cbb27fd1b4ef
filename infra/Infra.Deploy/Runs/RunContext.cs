using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Deploy.Engine;
using Infra.Stacks.Live;
using Infra.Stacks.Programs;

namespace Infra.Deploy.Runs;

/// <summary>The program that <c>sgctl init</c> writes. It deploys what the files say, and nothing else.</summary>
/// <param name="IsIn">Whether a project has it, unchanged and with this tool's libraries.</param>
/// <param name="ProviderVersion">The version of Pulumi.Aws that it deploys with.</param>
internal sealed record Starter(Predicate<ProjectFiles> IsIn, string ProviderVersion);

/// <summary>What the stacks of one deployment share.</summary>
/// <param name="Approval">Who says yes.</param>
/// <param name="ReadEc2">Reads EC2 anew.</param>
/// <param name="Starter">Tells whether a stack can be known to be unchanged.</param>
/// <param name="Surroundings">The environment and the log.</param>
internal sealed record RunContext(
    Approval Approval,
    Func<ProviderSpec, ILiveSource> ReadEc2,
    Starter Starter,
    Surroundings Surroundings
)
{
    public DeployMode Mode { get; init; }

    /// <summary>Loads a stack of the run, with what its program adds.</summary>
    public required IStackSource Source { get; init; }

    /// <summary>Whether old traffic closes even where another stack has yet to open the new.</summary>
    public bool NeverWaits { get; init; }

    /// <summary>Whether to ask before a stack is created. For many stacks, there is only one question.</summary>
    public bool AsksBeforeCreating { get; init; }

    /// <summary>The stacks that are deployed together, as <c>PROJECT/STACK</c>.</summary>
    public IReadOnlyCollection<string> Stacks { get; init; } = [];

    public StackStates States { get; } = new(Surroundings);

    public bool Has(string stack) => Stacks.Contains(stack);
}
