using Infra.Core.Planning;
using Infra.Core.Settings;
using Infra.Stacks.Live;

namespace Infra.Deploy.Gate;

/// <summary>
/// A sign that the state is another project's. Pulumi finds a stack by the names of the project and of the stack, so
/// two folders with one project name share it, and each deletes what the other has deployed.
/// </summary>
/// <param name="Blocker">The sign, and the way out.</param>
/// <param name="IsStrong">Whether hardly anything else explains it.</param>
internal sealed record OtherProject(Blocker Blocker, bool IsStrong)
{
    public static GateResult Check(Deployment deployment)
    {
        var result = new GateResult();
        var plan = deployment.Plan;
        if (
            deployment.State is not { } state
            || !deployment.Preview.Steps.Exists(step => step.WritesToAws && (step.Deletes || step.Updates))
        )
        {
            return result;
        }

        var suspect = Suspect(plan, deployment.Preview.GroupIds.Keys, state);
        if (suspect is { IsStrong: true })
        {
            result.Blockers.Add(suspect.Blocker);
        }
        else if (HasOtherKey(plan, state) && plan.Spec.Loaded.SecretsKey is not null)
        {
            result.UnattendedBlockers.Add(Of(plan, state, "its secrets key differs from the one in the stack file"));
        }
        else if (HasOtherKey(plan, state))
        {
            // So it is too in a pipeline that created the stack, and never committed the stack file.
            var sign = Of(plan, state, "it has a secrets key, and the stack file has none");
            result.Warnings.Warn(Codes.OtherOwner, plan.Spec.Loaded.Places.File, $"{sign.Message}: {sign.Fix}");
        }

        return result;
    }

    /// <param name="plan">The stack as the files give it.</param>
    /// <param name="held">The names of the groups that Pulumi holds.</param>
    /// <param name="state">The stack's state, where it is at hand.</param>
    public static OtherProject? Suspect(Plan plan, ICollection<string> held, PulumiState? state)
    {
        bool hasOtherKey = HasOtherKey(plan, state);
        if (hasOtherKey && FolderWithKey(plan, state!.SecretsKey!) is { } folder)
        {
            return new(Of(plan, state, $"it was created from {folder}"), IsStrong: true);
        }

        // A program of its own may put a prefix before the keys.
        var keys = plan.Groups.SelectMany(group => group.Aliases.Append(group.Key)).ToList();
        var strangers = held.Where(name => !keys.Exists(key => name.EndsWith(key, StringComparison.Ordinal))).ToList();
        bool isAll = strangers.Count == held.Count;
        bool isMost = strangers.Count * 2 > held.Count && state?.SecretsKey is null;
        if (strangers.Count == 0 || !(isAll || isMost || hasOtherKey))
        {
            return null;
        }

        var sign = Of(plan, state, $"it holds {Wording.List(strangers.Order())}, which the files do not have");
        string otherwise = hasOtherKey
            ? ""
            : ". If they are this project's groups, put them back into the files, or give their new keys 'renamedFrom'";
        return new(sign with { Fix = sign.Fix + otherwise }, IsStrong: isAll && hasOtherKey);
    }

    private static bool HasOtherKey(Plan plan, PulumiState? state) =>
        state?.SecretsKey is { } key && key != plan.Spec.Loaded.SecretsKey;

    private static string? FolderWithKey(Plan plan, string key)
    {
        string root = Path.TrimEndingDirectorySeparator(plan.Spec.Files.Root);
        var near = Projects
            .Under(Path.GetDirectoryName(root) ?? root, depth: 1)
            .Union(Projects.RepositoryOf(root) is { } top ? Projects.Under(top) : []);
        return near.FirstOrDefault(folder => StackLoader.Load(folder, plan.Stack).Loaded.SecretsKey == key) is { } found
            ? Path.GetRelativePath(root, found)
            : null;
    }

    private static Blocker Of(Plan plan, PulumiState? state, string sign)
    {
        var loaded = plan.Spec.Loaded;
        string fix =
            "give this project a 'name' of its own in Pulumi.yaml, and deploy it as a new stack. Two projects of one "
            + "name share their state";
        if (HasOtherKey(plan, state))
        {
            string key = state!.SecretsKey!;
            string line = key.StartsWith("v1:", StringComparison.Ordinal) ? "encryptionsalt" : "encryptedkey";
            fix += $". If the stack is this project's, commit '{line}: {key}' in {loaded.Places.File}";
        }

        return new(
            BlockerKind.Project,
            null,
            $"the stack {plan.Stack} looks like that of another project named '{loaded.Project}': {sign}",
            fix
        );
    }
}
