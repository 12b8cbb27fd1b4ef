using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Layouts;

/// <summary>Finds the <see cref="Layout"/> of a <c>.tfvars</c>, JSON or YAML file.</summary>
internal sealed class VariableLayout(FileReading file, SettingProblems problems)
{
    private readonly Shapes shapes = new(file.Entry);
    private readonly VariableParts found = new(file, problems);

    public static Layout Of(Setting root, FileReading file, IReadOnlyDictionary<string, Setting> ofStack)
    {
        var problems = new SettingProblems();
        var layout = new VariableLayout(file with { Diagnostics = problems }, problems);
        var profiles = new Dictionary<string, Setting>(ofStack);
        problems.Attempt(root.Location, () =>
        {
            ValueLimits.RefuseRepeats(root, isDeep: false);
            if (root["profiles"] is { Entries: { } own } map)
            {
                ValueLimits.RefuseRepeats(map);
                own.ForEach(profile => profiles[profile.Key] = profile.Value);
            }

            layout.Read(root);
        });
        file.Diagnostics.AddAll(problems);
        return new(root, layout.found.Parts, layout.WithNamesakes(), profiles);
    }

    // A variable 'tiers' and a rule's key 'tiers' need an answer each.
    private List<Variable> WithNamesakes()
    {
        var lists = found.Variables.Where(variable => variable.Holds is "rules" or "groups");
        var keys = found.Variables.Exists(variable => variable is { Level: "var", Holds: null or "groups" })
            ? lists.SelectMany(list => Layout.KeysIn(list.Entry.Value)).Select(key => key.Key).ToHashSet()
            : [];
        return found.Variables.ConvertAll(variable =>
            variable with { IsAlsoKey = variable.Level == "var" && keys.Contains(variable.Entry.Key) }
        );
    }

    private void Read(Setting root)
    {
        if (file.Source.Select is { } path)
        {
            // A module's rules take their peers from the lists beside them.
            bool IsNeeded(Entry entry) => Starts(path, entry.Key) || entry.Value.Children().TrueForAll(IsPeers);
            var needed = root.Entries is { } all ? ModuleVariables.Expand(all.FindAll(IsNeeded), file) : null;
            ReadChosen(path, SelectPath.At(root with { Entries = needed }, path));
            new Unselected(file).Warn(root);
        }
        else if (root.Items is not null)
        {
            ReadChosen("", root);
        }
        else if (root.Entries is not null)
        {
            ReadVariables(root);
        }
    }

    private static bool Starts(string path, string key) =>
        path.StartsWith(key, StringComparison.Ordinal) && path[key.Length..] is "" or ['.' or '[', ..];

    private static bool IsPeers(Setting item) => Words.IsPeerList(item.Scalar ?? "");

    private void ReadChosen(string path, Setting value) =>
        found.Add(new Entry(path, value.Location, value), shapes.Of(path, value, isChosen: true));

    // Groups with no rules of their own have no shape that would show them.
    private Shape ShapeOf(Entry variable)
    {
        var role = file.Entry.RoleOf(variable.Key);
        var shape = shapes.Of(variable.Key, variable.Value, isChosen: role is not null);
        bool isBareGroups = shape == Shape.Other && role?.Kind == "groups" && Shapes.AreBareGroups(variable.Value);
        return isBareGroups ? Shape.Groups : shape;
    }

    private void ReadVariables(Setting root)
    {
        var entries = found.Wanted("var", root.Entries!.FindAll(entry => entry.Key != "profiles"));

        // The file may be one group, in the form that 'groups' takes.
        if (entries.Exists(entry => entry.Key is "ports" or "profile") && root["sources"] is not null)
        {
            var own = entries.FindAll(entry => entry.Key is "sources" or "ports" or "profile");
            found.AddGroup(new Entry(file.Entry.SetGroup ?? file.Name, own[0].Location, root with { Entries = own }));
            entries = [.. entries.Except(own)];
        }

        var byShape = entries.Where(entry => entry.Key != "sources").ToLookup(ShapeOf);

        // Or it is one rule.
        var rule = root with { Entries = entries };
        if (found.Parts.Count == 0 && byShape.All(one => one.Key == Shape.Other) && shapes.IsRule(rule, isNamed: false))
        {
            found.Add(new Entry("", root.Location, rule), Shape.Rule);
            return;
        }

        var lists = entries.Intersect(byShape[Shape.Rules].Concat(byShape[Shape.Rule]));
        var doubts = new VariableDoubts(file);
        doubts.AboutLists([.. lists.Where(entry => entry.Value.Children().Count > 0)], byShape[Shape.Other]);
        var sources = root["sources"]?.Texts() ?? [];
        foreach (var shape in byShape.Where(shape => shape.Key != Shape.Other))
        {
            foreach (var entry in shape)
            {
                found.Variables.Add(new("var", entry, shape.Key == Shape.Groups ? "groups" : "rules"));
                var role = file.Entry.RoleOf(entry.Key);
                problems.Attempt(entry.Location, () => found.Add(entry, shape.Key, role, sources));
            }
        }

        found.Variables.AddRange(byShape[Shape.Other].Select(entry => new Variable("var", entry)));
        doubts.AboutRest([.. byShape[Shape.Other]], isAll: found.Parts.Count == 0 && !problems.HasErrors);
    }
}
