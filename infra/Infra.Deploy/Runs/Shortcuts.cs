namespace Infra.Deploy.Runs;

/// <summary>A way to reach the state of one plain <c>pulumi up</c> sooner.</summary>
internal enum Shortcut
{
    /// <summary>One whole run.</summary>
    None,

    /// <summary>One whole run that saves the state once, at its end. A kill then loses nothing but time.</summary>
    NoCheckpoints,

    /// <summary>One run that has only what changes as its targets, and spares the provider all other diffs.</summary>
    Targets,

    /// <summary>One run creates all but the rules, and a second creates those with no checkpoints.</summary>
    RulesLast,
}

/// <summary>What the choice of a shortcut turns on.</summary>
internal sealed record RunFacts
{
    /// <summary>How many resources the state holds.</summary>
    public int Held { get; init; }

    /// <summary>How many rules are created that the next run could import, if this one were killed.</summary>
    public int NewRules { get; init; }

    /// <summary>How many other resources are created.</summary>
    public int OtherCreations { get; init; }

    /// <summary>How many other writes there are: updates, deletions, and rules in other owners' groups.</summary>
    public int OtherWrites { get; init; }

    public bool Imports { get; init; }

    /// <summary>Whether Pulumi refreshes, for <c>--refresh</c> or for <c>refresh: always</c>.</summary>
    public bool Refreshes { get; init; }

    /// <summary>
    /// Whether every resource without a step is just as the state has it. That is not so after a kill, a new name or a
    /// new provider, or where an input differs that the provider takes for no change, such as <c>__defaults</c>.
    /// </summary>
    public bool IsRestUnchanged { get; init; } = true;
}

/// <summary>Takes a shortcut only in the plain case for which it is known to hold.</summary>
internal static class Shortcuts
{
    // Below this, a shortcut saves less than a second start of Pulumi costs.
    private const int Many = 100;

    public static Shortcut Choose(RunFacts run)
    {
        if (run.NewRules + run.OtherCreations + run.OtherWrites == 0)
        {
            return Shortcut.NoCheckpoints;
        }

        // With a refresh, Pulumi refuses a target that is new. An import runs even where it is no target, and the
        // saved plan then no longer fits. And a resource that is no target keeps inputs that the plan has changed.
        if (run.Refreshes || run.Imports || !run.IsRestUnchanged)
        {
            return Shortcut.None;
        }

        if (run.NewRules >= Many && run.OtherWrites == 0)
        {
            return Shortcut.RulesLast;
        }

        return run.Held >= Many ? Shortcut.Targets : Shortcut.None;
    }
}
