using Infra.Core.Planning;
using Pulumi;

namespace Infra.Components;

/// <summary>Holds nothing, and keeps what it depends on; see <see cref="PlannedGuard"/>.</summary>
internal sealed class GuardComponent : ComponentResource
{
    public GuardComponent(string name, ComponentResourceOptions options)
        : base("security-groups:index:Guard", name, options) => RegisterOutputs();
}
