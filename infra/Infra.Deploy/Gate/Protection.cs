using Infra.Core.Planning;
using Infra.Core.Reading.Files;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Deploy.Gate;

/// <summary>Says what keeps a stack from being destroyed, and which settings lift that.</summary>
internal static class Protection
{
    /// <summary>Null where nothing is protected.</summary>
    public static Blocker? Of(Plan plan, PulumiState state)
    {
        var held = state.Resources.FindAll(resource => resource.Json.Flag("protect"));
        if (held.Count == 0)
        {
            return null;
        }

        var groups = state.Resources.Where(resource => resource.IsGroup).Select(group => group.Name).ToList();
        if (OtherProject.Suspect(plan, groups, state) is { } other)
        {
            return other.Blocker;
        }

        var loaded = plan.Spec.Loaded;
        string stack = $"--stack {Shell.Quote(loaded.FullName)}";
        string Lift(string path) =>
            $"pulumi config set --path {Shell.Quote($"{loaded.Namespace}:{path}")} false {stack}";
        static string Member(string key) => key.Contains('.') ? $"[\"{key}\"]" : $".{key}";
        var apart = plan.Groups.Where(group =>
            group.Protect
            && (group.ImportId is not null || plan.Spec.Groups.Any(own => own.Key == group.Key && own.Protect == true))
        );
        string[] commands =
        [
            .. plan.Spec.ProtectGroups ? [Lift("protectGroups")] : Array.Empty<string>(),
            .. apart.Select(group => Lift($"groups{Member(group.Key)}.protect")),
            $"sgctl deploy {stack}",
        ];
        return new Blocker(
            BlockerKind.Protected,
            held[0].Name,
            $"Pulumi still protects {Wording.List(held.Select(resource => resource.Name).Distinct(), 20)}",
            $"run {string.Join(" && ", commands)}"
        );
    }
}
