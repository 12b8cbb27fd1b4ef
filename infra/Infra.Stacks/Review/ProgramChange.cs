using Infra.Core.Planning;
using Infra.Core.Reading.Settings;
using Infra.Core.Spec;

namespace Infra.Stacks.Review;

/// <summary>Finds where an edit may change traffic through the program, in a way that two plans do not show.</summary>
internal static class ProgramChange
{
    /// <summary>The warning that sgctl cannot tell, where that is so.</summary>
    public static Diagnostic? Doubt(Plan before, Plan after)
    {
        var (old, now) = (before.Spec.Loaded.Program, after.Spec.Loaded.Program);
        bool isSame =
            now.Digest is not null
            && now.Digest == old.Digest
            && before.Stack == after.Stack
            && OwnSettings(before) == OwnSettings(after);
        if (isSame)
        {
            return null;
        }

        if (now.IsUnseen || old.IsUnseen)
        {
            string side = now.IsUnseen ? "what it adds now" : "what it added before, which may be listed as opened";
            return Warning($"the program or its settings may have changed, and sgctl has not seen {side}");
        }

        // Where the mocks have given an output the same text on both sides, it comes from the same resource.
        bool MayDiffer(OutputValue earlier, OutputValue later) =>
            (earlier.Peer ?? later.Peer) is null && (later.Source is null || later.Source != earlier.Source);
        var names = now
            .Outputs.Where(output => old.Outputs.TryGetValue(output.Key, out var was) && MayDiffer(was, output.Value))
            .Select(output => $"${{{output.Key}}}")
            .ToList();
        return names.Count == 0
            ? null
            : Warning($"the program has changed, and only a deployment knows the value of {Wording.List(names)}");
    }

    private static Diagnostic Warning(string why) =>
        new(
            Codes.UnseenCode,
            Severity.Warning,
            $"sgctl cannot tell all that changes, since {why}: 'sgctl deploy --dry-run' shows it",
            null
        );

    // What our settings come to is in the plan. The program may read any other.
    private static string OwnSettings(Plan plan) =>
        PlanDigest.Of(
            from setting in plan.Spec.Loaded.Written
            where setting.Key.Split(':') is not [var owner, var name]
                || owner != plan.Spec.Loaded.Namespace
                || !StackSettings.Names.Split(' ').Contains(name)
            select $"{setting.Key}={PlanDigest.Text(setting.Value.Value)}"
        );
}
