using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>A group's key, where a row uses it as a peer.</summary>
internal sealed record Mention(string Key, Location Location);

/// <summary>What the rows that were read so far add up to.</summary>
internal sealed class Gathered
{
    /// <summary>The groups that a setting, a group column or a file name declares, each with its first place.</summary>
    public Dictionary<string, Location> Groups { get; } = [];

    /// <summary>The groups that are ends of flows.</summary>
    public Dictionary<string, Location> FlowEnds { get; } = [];

    /// <summary>The ends of flows that are a whole item of some cell, and not only one word of several.</summary>
    public HashSet<string> WholeEnds { get; } = [];

    /// <summary>For an end that is one word of an item with spaces, that item.</summary>
    public Dictionary<string, string> Phrases { get; } = [];

    /// <summary>The groups that files of variables describe.</summary>
    public List<GroupSpec> Described { get; } = [];

    /// <summary>Every mention of a group as a peer, also in rows with other errors.</summary>
    public List<Mention> References { get; } = [];

    /// <summary>The groups with a row that could not be read. Their rules are not all known.</summary>
    public HashSet<string> WithUnreadRows { get; } = [];

    /// <summary>Whether a whole file could not be read, so that any group may have more rules.</summary>
    public bool IsPartial { get; set; }

    /// <summary>The keys of the groups that a console export lists, by their IDs there.</summary>
    public Dictionary<string, string> ExportedKeys { get; } = [];

    public List<RuleSpec> Rules { get; } = [];

    /// <summary>Whether a rule was refused because the stack has too many.</summary>
    public bool IsOverLimit { get; private set; }

    public void Add(RuleSpec rule)
    {
        if (Rules.Count == Limits.Rules)
        {
            IsOverLimit = true;
            throw Limits.Exceeded("rules in one stack", Limits.Rules, "shorten the lists, or split it", rule.Location);
        }

        Rules.Add(rule);
    }
}
