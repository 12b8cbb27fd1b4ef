using Infra.Core.Rows;

namespace Infra.Core.Planning;

/// <summary>Checks that every name of a group or variable means exactly one thing.</summary>
internal static class ReferenceCheck
{
    private const int MostSuggestions = 200;

    public static void Run(PlanContext context, Layout layout)
    {
        DeclareFlowEnds(context, layout);
        CheckVariables(context, layout);
        var fixes = new Dictionary<string, string>();
        foreach (var (key, place) in layout.References.Where(use => !layout.Groups.ContainsKey(use.Key)))
        {
            if (!fixes.TryGetValue(key, out string? fix))
            {
                fixes[key] = fix = Fix(context, key, fixes.Count < MostSuggestions ? layout.Groups.Keys : []);
            }

            context.Diagnostics.Error(Codes.UnknownGroup, place, $"there is no group '{key}' in this stack: {fix}");
        }
    }

    private static string Fix(PlanContext context, string key, IEnumerable<string> groups) =>
        context.Spec.Groups.FirstOrDefault(g => g.RenamedFrom.Contains(key, StringComparer.OrdinalIgnoreCase))
            is { } renamed
            ? $"it is now '{renamed.Key}'"
            : OtherMeaning(context, key)
                ?? Suggestion.Fix(
                    key,
                    groups,
                    $"declare it, or write its sg- ID, directly or in the variable {key}{VariableNames.GroupSuffix}"
                );

    private static string? OtherMeaning(PlanContext context, string key) =>
        key is "any" or "all" or "anywhere" or "internet" or "world" or "everyone" ? "write 0.0.0.0/0 for anywhere"
        : key.Split('-') is ["sg" or "pl", var digits]
        && digits.All(char.IsAsciiHexDigit)
        && digits.Any(char.IsAsciiDigit)
            ? "if this is an ID, give all of its 8 or 17 digits"
        : context
            .Spec.Variables.Keys.Concat(context.Spec.DeferredVariables.Keys)
            .Append(VariableNames.VpcCidr)
            .FirstOrDefault(name => name.Equals(key, StringComparison.OrdinalIgnoreCase))
            is { } variable
            ? $"write ${{{variable}}} for the variable"
        : null;

    // A flow declares the groups at its ends, so a slip there would make a new, empty group and no error.
    private static void DeclareFlowEnds(PlanContext context, Layout layout)
    {
        static string Letters(string key) => string.Concat(key.Where(c => !char.IsAsciiDigit(c)));
        var declared = layout.Groups.Keys.ToList();
        int budget = MostSuggestions * 10;
        foreach (string key in layout.FlowEnds.Keys.Except(declared))
        {
            var place = layout.FlowEnds[key];
            string? nearest =
                budget-- > 0 && key.Length > 2
                    ? Suggestion.Nearest(key, declared, within: 1) is { } near && Letters(near) != Letters(key)
                        ? near
                        : null
                    : null;
            if (
                (
                    OtherMeaning(context, key)
                    ?? NoGroup(layout, key)
                    ?? (nearest is null ? null : $"did you mean '{nearest}'?")
                ) is
                { } fix
            )
            {
                context.Diagnostics.Error(
                    Codes.UnknownGroup,
                    place,
                    $"the flow would create a group '{key}': "
                        + $"{fix}{(fix[^1] == '?' ? "" : ".")} If a new group is meant, list it under 'groups'"
                );
            }

            layout.Groups[key] = place;
        }

        if (layout.FlowEnds.Keys.Except(declared).ToList() is [var first, ..] only && !context.Diagnostics.HasErrors)
        {
            context.Diagnostics.Warn(
                Codes.FlowGroups,
                layout.FlowEnds[first],
                $"only flows declare {Wording.List(only.Select(key => $"'{key}'"), 30)}: check that each is "
                    + "meant as a new group, and list it under 'groups'"
            );
        }
    }

    private static string? NoGroup(Layout layout, string key)
    {
        string[] labels = key.Split('.');
        if (
            key == "localhost"
            || labels.Length > 2
            || (
                labels.Length == 2
                && Words.IsIn(
                    labels[1],
                    "com net org io co gov edu local internal corp lan cloud aws eu uk de fr jp cn"
                )
            )
        )
        {
            return "this looks like a host's name, which a security group cannot use: write its addresses";
        }

        if (
            Words.IsIn(
                key,
                "except excluding but not and or via to from only tbd tbc todo unknown other others various etc "
                    + "ditto same"
            )
        )
        {
            return "this is a word, and a cell can only list peers: write exactly the ranges and groups to allow";
        }

        return !layout.WholeEnds.Contains(key) && layout.Phrases.TryGetValue(key, out string? phrase)
            ? $"{Wording.Quote(phrase)} may be one name or several: write {Key.From(phrase)} for one, or put "
                + "';' between them"
            : null;
    }

    private static void CheckVariables(PlanContext context, Layout layout)
    {
        var spec = context.Spec;
        foreach (string name in spec.Variables.Keys.Union(spec.DeferredVariables.Keys))
        {
            string lower = name.ToLowerInvariant();
            string? problem =
                !Variables.IsValidName(name) ? "has a character that a name cannot: use letters, digits, '_' and '-'"
                : spec.Variables.ContainsKey(name) && spec.DeferredVariables.ContainsKey(name)
                    ? "is set both in the settings and by the program: keep one"
                : spec.DeferredVariables.TryGetValue(name, out var kind) && kind == PeerKind.Group
                    ? "cannot hold a group's key: pass the group's ID"
                : (
                    lower.EndsWith(VariableNames.GroupSuffix, StringComparison.Ordinal)
                    && layout.Groups.ContainsKey(lower[..^VariableNames.GroupSuffix.Length])
                )
                || spec.PrefixLists.Any(list => list.Variable == lower)
                || (name == VariableNames.VpcCidr && spec.Vpc.Cidr is not null)
                    ? "would hide the value that this stack gives it: remove the variable, or rename it"
                : null;
            if (problem is not null)
            {
                context.Diagnostics.Error(
                    Codes.Variable,
                    spec.Places.Of("variables", name),
                    $"the variable {Wording.Quote(name)} {problem}"
                );
            }
        }
    }
}
