using Infra.Core.Reading.Imports;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>All that a stack's files and settings declare. Planning and adoption take this, and open no file.</summary>
internal sealed record Declarations(StackSpec Spec, ImportFile Imports, IReadOnlyList<Diagnostic> Diagnostics)
{
    /// <summary>The adopted groups by their current keys.</summary>
    public required IReadOnlyDictionary<string, AdoptedGroup> Adopted { get; init; }

    /// <summary>The IDs of the groups of other owners, by key.</summary>
    public required IReadOnlyDictionary<string, string> Existing { get; init; }

    public required IReadOnlyList<PolicyRow> Policy { get; init; }

    /// <summary>The groups of other stacks that rows or policy name, also where that gives no rule here.</summary>
    public required IReadOnlyDictionary<RemoteGroup, Location> OtherNames { get; init; }

    /// <summary>Every group, with the first place that declares it.</summary>
    public required IReadOnlyDictionary<string, Location> Groups { get; init; }

    /// <summary>The groups that files of variables describe.</summary>
    public required IReadOnlyList<GroupSpec> Described { get; init; }

    /// <summary>Has read the rows' variables, and knows which of them were used.</summary>
    public required Variables Variables { get; init; }

    public required IReadOnlyList<RuleSpec> Rules { get; init; }

    /// <summary>The groups with a row that could not be read. Their rules are not all known.</summary>
    public required IReadOnlySet<string> WithUnreadRows { get; init; }

    /// <summary>Whether a whole file could not be read, so that any group may have more rules.</summary>
    public bool IsPartial { get; init; }

    /// <summary>Whether reading stopped early: the stack has too many rules, or look-ups with no values.</summary>
    public bool IsAbandoned { get; init; }
}
