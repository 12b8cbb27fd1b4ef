using Infra.Deploy.Gate;
using Infra.Stacks.Live;

namespace Infra.Deploy.Runs;

/// <summary>
/// Sees what <c>exclusive</c> revokes. The provider does not say, and a rule that is added while Pulumi runs is in
/// neither a look before nor a look after. So the groups are read every second meanwhile.
/// </summary>
internal sealed class RevocationWatch : IDisposable
{
    private readonly Deployment deployment;
    private readonly List<string> groupIds;
    private readonly Dictionary<string, LiveRule> seen;
    private readonly ManualResetEventSlim stop = new();
    private readonly Thread watcher;

    public RevocationWatch(Deployment deployment)
    {
        this.deployment = deployment;
        groupIds = [.. deployment.Revoking.Select(step => step.New!.Known("securityGroupId")).OfType<string>()];
        seen = groupIds.SelectMany(id => deployment.RulesByGroup[id]).ToDictionary(rule => rule.Id!);
        watcher = new Thread(() =>
        {
            while (groupIds.Count > 0 && !stop.Wait(TimeSpan.FromSeconds(1)))
            {
                Look(new DiagnosticBag());
            }
        });
        watcher.Start();
    }

    /// <summary>Ends the watch, and gives the rules that went with no step of their own.</summary>
    public List<Difference> Finish(DiagnosticBag diagnostics)
    {
        stop.Set();
        watcher.Join();
        var failure = new DiagnosticBag();
        var now = groupIds.Count == 0 ? [] : Look(failure);
        if (failure.Sorted() is [var cause])
        {
            diagnostics.Warn(cause.Code, null, $"sgctl cannot tell what 'exclusive' has revoked: {cause.Message}");
            return [];
        }

        var revoked = seen
            .Values.ExceptBy(now.Select(rule => rule.Id).Concat(deployment.Deleted.Keys), rule => rule.Id)
            .Select(rule => Difference.Undeclared(new(Pairing.Stray, null, rule), deployment.Keys, null))
            .Select(stray => stray with { Revoke = null })
            .ToList();
        foreach (var stray in revoked.ExceptBy(deployment.Revoked.Select(rule => rule.Id), gone => gone.LiveId))
        {
            diagnostics.Add(
                new Diagnostic(
                    Codes.HiddenCut,
                    deployment.Mode.Refreshes ? Severity.Warning : Severity.Error,
                    $"'{stray.Rule}' ({stray.LiveId}) was added during the deployment, and 'exclusive' has revoked it: "
                        + $"to have it back, deploy the row {stray.Row}",
                    null
                )
            );
        }

        return revoked;
    }

    public void Dispose() => stop.Dispose();

    private IReadOnlyList<LiveRule> Look(DiagnosticBag failure)
    {
        var rules = failure.Try(null, () => deployment.Live.Anew().Rules(groupIds)) ?? [];
        foreach (var rule in rules)
        {
            seen[rule.Id!] = rule;
        }

        return rules;
    }
}
