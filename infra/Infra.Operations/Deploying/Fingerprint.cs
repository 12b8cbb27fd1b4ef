using System.Security.Cryptography;
using Infra.Core.Planning;
using Infra.Core.Reading.Settings;
using Infra.Operations.Live.Gate;
using Infra.Operations.Review;

namespace Infra.Operations.Deploying;

/// <summary>
/// Tells without a preview that a stack is deployed as the files are. The last update's message names the plan and the
/// program. A killed run leaves no message, so the state must agree too.
/// </summary>
internal static class Fingerprint
{
    /// <summary>Null where the files do not say all that is deployed.</summary>
    public static string? Of(Plan plan) =>
        plan.IsIncomplete || plan.IsPending || plan.Rules.Any(rule => rule.Rule.Peer.LacksId)
            ? null
            : $"sgctl {PlanDigest.Of([PlanDigest.Of(plan), .. Program(plan)])}";

    public static bool Agrees(Plan plan, PulumiState state)
    {
        // A program of its own may put a prefix before the names, and is then previewed each time.
        var names = plan.Rules.Select(rule => rule.Resource).ToHashSet();
        return state.Pending.Count == 0
            && !state.Resources.Exists(held => held.IsLeaving)
            && names.SetEquals(state.Resources.Where(held => held.IsRule).Select(held => held.Name))
            && names.SetEquals(state.RulesByFile.SelectMany(file => file))
            && state.Resources.Count(held => held.IsGroup) == plan.OwnGroups.Count;
    }

    private static IEnumerable<string> Program(Plan plan)
    {
        var files = plan.Spec.Files;
        string folder = new PulumiProject(files, new()).ProgramFolder;
        string[] kinds = ["cs", "csproj", "props"];
        return from path in kinds.SelectMany(kind => files.Match($"{folder}/**/*.{kind}"))
               where !path.Split('/').Any(name => name is "bin" or "obj")
               select $"{path} {Convert.ToHexString(SHA256.HashData(files.Read(path, Limits.JsonBytes)))}";
    }
}
