using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Screening;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Layouts;

/// <summary>Doubts the variables of a file whose names contradict a guess, and those that are not read.</summary>
internal sealed class VariableDoubts(FileReading file)
{
    public static void RefuseSwitchedOff(Entry entry)
    {
        if (entry.Value.Scalar is not { } text || Words.FindFlag(text) is not bool flag)
        {
            return;
        }

        // As in 'enabled = false', or in 'disabled = true'.
        bool turnsOn = Vocabulary.AsksForTick(entry.Key) || entry.Key == "create_sg";
        bool turnsOff = !turnsOn && Words.OfName(entry.Key).Length == 1 && Vocabulary.Withdraws(entry.Key, text);
        if (flag ? turnsOff : turnsOn)
        {
            throw new InputException(
                Codes.Deny,
                $"{Wording.Quote(entry.Key)} is {text}, so the group is switched off, but all that a file holds is "
                    + "deployed: remove the group, or pick the others with 'select' or 'where'",
                entry.Location
            );
        }
    }

    /// <param name="lists">The variables that hold rules.</param>
    /// <param name="others">Those that hold neither rules nor groups.</param>
    public void AboutLists(List<Entry> lists, IEnumerable<Entry> others)
    {
        var unsettled = lists.FindAll(list => file.Entry.RoleOf(list.Key) is null);
        foreach (var entry in others.Where(entry => Words.FindFlag(entry.Value.Scalar ?? "") == false))
        {
            // A switch such as 'enable_ssh' names its rules.
            var words = Words.OfName(entry.Key).ToLookup(Vocabulary.AsksForTick);
            string subject = words[true].Any() ? Names.OwnerIn(string.Join('_', words[false])) : "";
            foreach (var list in unsettled.Where(list => subject != "" && Names.OwnerIn(list.Key) == subject))
            {
                string reason =
                    $"{Wording.Quote(entry.Key)} is off, but the rules of {Wording.Quote(list.Key)} would be deployed";
                Doubt(list, entry.Location, new(Codes.Deny, reason));
            }
        }

        var strange = unsettled.FindAll(list =>
            Words.NamesWithdrawn(list.Key) || Words.NameHas(list.Key, "acl acls nacl nacls")
        );
        foreach (var list in strange)
        {
            const string None = "no rules that a security group should allow";
            var reason = new Message(Codes.AllowsMore, $"by its name, {Wording.Quote(list.Key)} holds {None}");
            Doubt(list, list.Location, reason, $"hold {None}, by their names");
        }

        AboutOwners([.. lists.Except(strange).Where(list => file.Entry.RoleOf(list.Key)?.Group is null)]);
    }

    /// <param name="rest">The variables that hold neither rules nor groups.</param>
    /// <param name="isAll">Whether the file has nothing else.</param>
    public void AboutRest(List<Entry> rest, bool isAll)
    {
        foreach (var entry in rest)
        {
            string label = new Variable("var", entry).Label;
            var paths = new Shapes(file.Entry).PathsIn(entry.Key, entry.Value).Take(Limits.PathsShown).ToList();
            if (paths.Count > 0)
            {
                var severity = isAll ? Severity.Error : Severity.Warning;
                file.Diagnostics.Add(severity, new Location(file.Path), AboutDeepRules(entry, paths, isAll));
            }
            else if (
                Names.DirectionIn(entry.Key) is not null
                && entry.Value.Items is [{ Scalar: { } first }, ..]
                && Words.IsPeerList(first)
            )
            {
                string reason = $"{Wording.Quote(entry.Key)} holds peers and no ports, and is not read";
                const string Fix = "give them to the rules themselves";
                file.Doubt(label, Severity.Warning, entry.Location, new(Codes.AllowsLess, reason), Fix);
            }
        }

        if (rest.Count > 0)
        {
            string names = Wording.List(rest.Select(entry => Wording.Quote(entry.Key)), 30),
                text = $"ignored, since they are not rules or groups: {names}";
            file.Diagnostics.Warn(Codes.Ignored, rest[0].Location, text);
        }
    }

    /// <summary>Ignoring <c>state: absent</c> deploys a group that its owner has removed.</summary>
    public void AboutIgnored(Entry key)
    {
        if (!file.Entry.PicksBy(key.Key) && key.Value.Scalar is { } text && Vocabulary.SaysGone(key.Key, text))
        {
            file.Diagnostics.Warn(
                Codes.AllowsMore,
                key.Location,
                $"{Wording.Quote(key.Key)} says {Wording.Quote(text)}, and the entry ignores that, so the group is "
                    + "deployed: remove the group, or pick the others with 'where'"
            );
        }
    }

    public void AboutKeyOfGroup(Variable unknown)
    {
        var (key, place, _) = unknown.Entry;
        string? near = Suggestion.Nearest(key, GroupSettings.Keys.Split(' '));
        file.Doubt(
            unknown.Label,
            Severity.Error,
            place,
            new(Codes.UnknownKey, $"{Wording.Quote(key)} is not a key of a group"),
            near is null ? "remove it" : $"write '{near}'",
            near is null ? "are no keys of a group" : null
        );
    }

    private Message AboutDeepRules(Entry variable, List<string> paths, bool isAll)
    {
        string label = new Variable("var", variable).Label;
        var top = new Setting(variable.Location) { Entries = [variable] };
        if (paths.TrueForAll(path => new Shapes(file.Entry).IsNestedRule(SelectPath.At(top, path))))
        {
            string nested = $"the rule at {paths[0]} has its ports and peers in maps, which sgctl cannot read";
            const string Fix = "give each rule plain keys, such as port and source, or take the live groups over with "
                + "'sgctl adopt --group-id ID'";
            var ignoring = new ColumnDoubt(label, nested) { Answers = ["ignore"] };
            return new(Codes.AllowsLess, $"{nested}: {Fix}", isAll ? null : ignoring);
        }

        string reason = $"there seem to be rules at {Wording.List(paths)}, but nested paths are read only when you "
            + "select them",
            quoted = paths[0].AsSpan().ContainsAny("[ ") ? $"'{paths[0]}'" : paths[0];
        Doubt doubt = isAll
            ? new PathDoubt(paths)
            : new ColumnDoubt(label, $"{reason}. Leave them out here, and add the file again with --select {quoted}")
            {
                Answers = ["ignore"],
            };
        return new(Codes.AllowsLess, $"{reason}: give 'sgctl add' the path, as in --select {quoted}", doubt);
    }

    // 'web_ingress' and 'db_ingress' in one group would open each to the other's peers.
    private void AboutOwners(List<Entry> lists)
    {
        bool NamesGroup(Setting rule) =>
            rule.Entries?.Exists(field => file.Entry.FieldOf(field.Key) is Field.Group or Field.GroupId) == true;
        string Owner(Entry list) =>
            Names.OwnerIn(list.Key) is var owner && owner == Names.OwnerIn(file.Name) ? "" : owner;
        var open = lists.FindAll(list => !list.Value.Children().TrueForAll(NamesGroup));
        string? group = file.Entry.SetGroup;
        if (
            group is not (null or Key.Default)
            && open.Find(list => Names.IsOfDefaultGroup(list.Key) && file.Entry.RoleOf(list.Key) is null) is { } other
        )
        {
            string reason = $"{Wording.Quote(other.Key)} seems to belong to the VPC's default group, not '{group}'";
            Doubt(other, other.Location, new(Codes.AllowsMore, reason));
        }

        if (group is null && open.DistinctBy(Owner).ToList() is [_, var second, ..] owners)
        {
            string reason =
                $"{Wording.List(owners.Select(list => Wording.Quote(list.Key)))} seem to be the rules of different "
                + $"groups, and would all go to {Wording.Quote(file.Name)}";
            foreach (var list in open.Where(list => Owner(list) != ""))
            {
                const string Shared = "seem to be the rules of different groups";
                string holds = file.Entry.RoleOf(list.Key)?.Kind ?? "rules";
                var doubt = new ColumnDoubt(new Variable("var", list).Label, reason, Shared)
                {
                    Likely = $"{holds} of {Key.From(Owner(list))}",
                };
                file.Diagnostics.Error(second.Location, new(Codes.AllowsMore, $"{reason}: {file.Ask}", doubt));
            }
        }
    }

    private void Doubt(Entry list, Location place, Message reason, string? shared = null) =>
        file.Doubt(new Variable("var", list).Label, Severity.Error, place, reason, shared: shared);
}
