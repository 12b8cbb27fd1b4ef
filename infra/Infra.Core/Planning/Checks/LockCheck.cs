using Infra.Core.Reading.Settings;
using Infra.Core.Spec;

namespace Infra.Core.Planning.Checks;

/// <summary>
/// Holds the lock file against the settings of the stacks that it names. Say that <c>orders:api</c> has got the
/// successor <c>front</c>, and the rules for both are deployed. With a lock file from before that, which has only the
/// ID of <c>api</c>, a deployment would revoke the rules for <c>front</c>.
/// </summary>
internal static class LockCheck
{
    public static void Run(Plan plan, DiagnosticBag diagnostics)
    {
        var spec = plan.Spec;
        var named = plan.Rules.Where(rule => rule.Rule.Peer.IsNamed).DistinctBy(rule => rule.Rule.Peer.Remote).ToList();
        if (named.Count == 0 || spec.Loaded.Places.File is null || !spec.Files.Exists(LockFile.PathOf(spec)))
        {
            return;
        }

        // The Pulumi program has no neighbours, and looks on disk.
        var stacks = spec.Neighbours ?? Repository.Around(spec.Files.Root);
        foreach (var rule in named)
        {
            var name = rule.Rule.Peer.Remote!;
            var ids = spec.PeerIds.TryGetValue($"{name}", out var given) ? given : null;
            if (ids is GroupIds { IsLocked: true } locked)
            {
                var owner = stacks.Find(name.StackName) is { Loaded.Written.Count: > 0 } found ? found : null;
                Compare(spec, name, locked, owner, rule.Location, diagnostics);
            }
            else if (ids is null && spec.IsForReview)
            {
                diagnostics.Warn(Codes.Lock, rule.Location, $"the lock file has no ID for {name}: {Fix(spec)}");
            }
        }
    }

    private static void Compare(
        StackSpec spec,
        RemoteGroup name,
        GroupIds locked,
        StackSpec? owner,
        Location place,
        DiagnosticBag diagnostics
    )
    {
        if (owner is null)
        {
            // With the repository at hand, sgctl reports a stack that is not there by itself.
            if (spec.Neighbours is null)
            {
                diagnostics.Warn(
                    Codes.Lock,
                    place,
                    $"the files of {name.StackName} are not here, so sgctl cannot tell whether the lock file still has "
                        + $"the right IDs for {name}: deploy from a checkout that has both projects"
                );
            }

            return;
        }

        var succession = new Succession(owner);
        var holders = succession.Holders(name.Key);
        if (owner.Loaded.Program.IsUnseen && succession.Next(name.Key) is null)
        {
            // Its program may give the group a successor that its settings do not show.
            return;
        }

        // A key that was renamed still means the group that the lock file has.
        string Now(string key) => owner.Groups.FirstOrDefault(group => group.RenamedFrom.Contains(key))?.Key ?? key;
        if (locked.Count != holders.Count || locked.Keys?.Select(Now).SequenceEqual(holders.Select(Now)) == false)
        {
            diagnostics.Add(
                new Diagnostic(
                    Codes.Lock,
                    spec.IsForReview ? Severity.Warning : Severity.Error,
                    $"the lock file no longer fits {name}, which now means "
                        + $"{Wording.List(holders.Select(key => $"'{key}'"))}. 'pulumi up' stops there, since it could "
                        + $"revoke live rules: {Fix(spec)}",
                    place
                )
            );
        }
        else if (locked.Keys is null && succession.Line(name.Key).Count > holders.Count)
        {
            diagnostics.Warn(
                Codes.Lock,
                place,
                $"{name} is retired, and the lock file does not say whether it has that group's ID or its "
                    + $"successor's: {Fix(spec)}"
            );
        }
    }

    private static string Fix(StackSpec spec) =>
        $"once the other stack is deployed, run 'sgctl lock --stack {spec.Stack}' and commit the file. 'sgctl deploy' "
        + "writes it too";
}
