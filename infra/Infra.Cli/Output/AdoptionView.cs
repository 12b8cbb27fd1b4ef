using Infra.Deploy.Adopting;
using Infra.Deploy.Runs;
using Infra.Stacks.Programs;

namespace Infra.Cli.Output;

/// <summary>Prints the parts of an adoption that come before its questions.</summary>
internal sealed class AdoptionView(Reply reply, Surroundings surroundings) : IAdoptionView
{
    public void Show(Adoption adoption) => reply.SendEarly(new AdoptionOutput(adoption, surroundings).WriteGroups);

    public void Show(PreparedDeployment import) => reply.SendEarly(new DeployOutput(import).WriteReview);

    public void ShowUndone() =>
        reply.SendEarly(text => text.WriteLine("Nothing was imported, so the project's files are as they were."));
}
