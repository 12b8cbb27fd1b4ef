using Infra.Core.Reading.Screening;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>Checks that every name of a group or variable means exactly one thing.</summary>
internal static class ReferenceCheck
{
    private const int MostSuggestions = 200;

    public static void Run(StackSpec spec, DiagnosticBag diagnostics, Gathered gathered)
    {
        WarnOfSlips(spec, diagnostics, gathered);
        DeclareFlowEnds(spec, diagnostics, gathered);
        CheckVariables(spec, diagnostics, gathered);
        CheckSharedVariables(spec, diagnostics);
        var fixes = new Dictionary<string, string>();
        foreach (var (key, place) in gathered.References.Where(use => !gathered.Groups.ContainsKey(use.Key)))
        {
            if (!fixes.TryGetValue(key, out string? fix))
            {
                fixes[key] = fix = Fix(spec, key, fixes.Count < MostSuggestions ? gathered.Groups.Keys : []);
            }

            diagnostics.Error(Codes.UnknownGroup, place, $"there is no group '{key}' in this stack: {fix}");
        }
    }

    private static string Fix(StackSpec spec, string key, IEnumerable<string> groups) =>
        spec.Groups.FirstOrDefault(g => g.RenamedFrom.Contains(key, StringComparer.OrdinalIgnoreCase)) is { } renamed
            ? $"it is now '{renamed.Key}'"
            : OtherMeaning(spec, key)
                ?? Suggestion.Fix(
                    key,
                    groups,
                    $"declare it, or write its sg- ID, directly or in the variable {key}{VariableNames.GroupSuffix}"
                );

    private static string? OtherMeaning(StackSpec spec, string key) =>
        Vocabulary.IsAnywhere(key) ? "write 0.0.0.0/0 for anywhere"
        : key.Split('-') is ["sg" or "pl", var digits]
        && digits.All(char.IsAsciiHexDigit)
        && digits.Any(char.IsAsciiDigit)
            ? "if this is an ID, give all of its 8 or 17 digits"
        : spec
            .Variables.Keys.Concat(spec.DeferredVariables.Keys)
            .Append(VariableNames.VpcCidr)
            .FirstOrDefault(name => name.Equals(key, StringComparison.OrdinalIgnoreCase))
            is { } variable
            ? $"write ${{{variable}}} for the variable"
        : null;

    // A flow declares the groups at its ends, so a slip there would make a new, empty group and no error.
    private static void DeclareFlowEnds(StackSpec spec, DiagnosticBag diagnostics, Gathered gathered)
    {
        var declared = gathered.Groups.Keys.ToList();
        int budget = MostSuggestions * 10;
        foreach (string key in gathered.FlowEnds.Keys.Except(declared))
        {
            var place = gathered.FlowEnds[key];
            string? nearest = budget-- > 0 ? OneLetterFrom(key, declared) : null;
            if (
                (
                    OtherMeaning(spec, key)
                    ?? Vocabulary.NoGroup(key)
                    ?? PartOfName(gathered, key)
                    ?? (nearest is null ? null : $"did you mean '{nearest}'?")
                ) is
                { } fix
            )
            {
                diagnostics.Error(
                    Codes.UnknownGroup,
                    place,
                    $"the flow would create a group '{key}': {fix}{(fix[^1] == '?' ? "" : ".")} If a new group is "
                        + "meant, list it under 'groups'"
                );
            }

            gathered.Groups[key] = place;
        }

        if (gathered.FlowEnds.Keys.Except(declared).ToList() is [var first, ..] only && !diagnostics.HasErrors)
        {
            diagnostics.Warn(
                Codes.FlowGroups,
                gathered.FlowEnds[first],
                $"only flows declare {Wording.List(only.Select(key => $"'{key}'"), 30)}: check that each is meant as "
                    + "a new group, and list it under 'groups'"
            );
        }
    }

    // A slip in a row's group makes a new group, and takes the rule from the one that was meant.
    private static void WarnOfSlips(StackSpec spec, DiagnosticBag diagnostics, Gathered gathered)
    {
        var meant = spec.Groups.Select(group => group.Key).Concat(spec.GroupsInCode.Keys).ToHashSet();
        meant.UnionWith(gathered.Described.Select(group => group.Key));
        meant.UnionWith(gathered.References.Select(mention => mention.Key).Concat(gathered.FlowEnds.Keys));
        foreach (var rule in gathered.Rules)
        {
            if (gathered.Groups.TryGetValue(rule.Rule.Group, out var first) && first != rule.Location)
            {
                meant.Add(rule.Rule.Group);
            }
        }

        var others = gathered.Groups.Keys.Where(meant.Contains).ToList();
        foreach (string key in gathered.Groups.Keys.Except(meant).Take(MostSuggestions))
        {
            if (OneLetterFrom(key, others) is { } near)
            {
                diagnostics.Warn(
                    Codes.FlowGroups,
                    gathered.Groups[key],
                    $"only this row names the group '{key}': did you mean '{near}'? If not, list it under 'groups'"
                );
            }
        }
    }

    // Keys that differ in their numbers alone, such as web1 and web2, are no slip.
    private static string? OneLetterFrom(string key, List<string> others)
    {
        static string Letters(string text) => string.Concat(text.Where(c => !char.IsAsciiDigit(c)));
        string? near = key.Length > 2 ? Suggestion.Nearest(key, others, within: 1) : null;
        return near is not null && Letters(near) != Letters(key) ? near : null;
    }

    private static string? PartOfName(Gathered gathered, string key) =>
        !gathered.WholeEnds.Contains(key) && gathered.Phrases.TryGetValue(key, out string? phrase)
            ? $"{Wording.Quote(phrase)} may be one name or several: write {Key.From(phrase)} for one, or put "
                + "';' between them"
            : null;

    private static string? VariableProblem(string name, StackSpec spec, Gathered gathered)
    {
        if (!Variables.IsValidName(name))
        {
            return "has a character that a name cannot: use letters, digits, '_' and '-'";
        }

        bool isFromProgram = spec.DeferredVariables.TryGetValue(name, out var kind);
        if (isFromProgram && spec.Variables.ContainsKey(name))
        {
            return "is set both in the settings and by the program: keep one";
        }

        if (isFromProgram && kind == PeerKind.Group)
        {
            return "cannot hold a group's key: pass the group's ID";
        }

        string lower = name.ToLowerInvariant();
        bool hidesGroup =
            lower.EndsWith(VariableNames.GroupSuffix, StringComparison.Ordinal)
            && gathered.Groups.ContainsKey(lower[..^VariableNames.GroupSuffix.Length]);
        bool hidesList = spec.PrefixLists.Any(list => list.Variable == lower);
        bool hidesVpc = name == VariableNames.VpcCidr && spec.Vpc.Cidr is not null;
        return hidesGroup || hidesList || hidesVpc
            ? "would hide the value that this stack gives it: remove the variable, or rename it"
            : null;
    }

    private static void CheckVariables(StackSpec spec, DiagnosticBag diagnostics, Gathered gathered)
    {
        foreach (string name in spec.Variables.Keys.Union(spec.DeferredVariables.Keys))
        {
            if (VariableProblem(name, spec, gathered) is { } problem)
            {
                diagnostics.Error(
                    Codes.Variable,
                    spec.Loaded.Places.Of("variables", name),
                    $"the variable {Wording.Quote(name)} {problem}"
                );
            }
        }
    }

    // Loading refuses a setting that does this. A program could do it afterwards.
    private static void CheckSharedVariables(StackSpec spec, DiagnosticBag diagnostics)
    {
        foreach (var (name, values) in spec.Loaded.Shared.Variables)
        {
            if (!diagnostics.HasErrors && !(spec.Variables.TryGetValue(name, out var now) && now.SequenceEqual(values)))
            {
                diagnostics.Error(Codes.Variable, spec.Loaded.Places.File, SharedSettings.Redefined(name));
            }
        }
    }
}
