using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Mapping;

/// <summary>Records a file's variables for the mapping, and doubts those whose name contradicts a guess.</summary>
internal sealed class VariableNames(FileReading file, RuleSettings rules)
{
    public bool IsIgnored(string level, Entry entry)
    {
        bool isIgnored = file.Map.IgnoresAbove(level, entry.Key);
        if (isIgnored)
        {
            Note(level, entry, null, Field.Ignored);
        }

        return isIgnored;
    }

    /// <summary>Notes a variable or a key of a group, and gives the name by which an entry settles it.</summary>
    public string Note(string level, Entry entry, string? holds, Field field = Field.Unknown)
    {
        string label = Fields.Find(entry.Key) == Field.Unknown ? entry.Key : $"{level}.{entry.Key}";
        file.Map.Mapping?.Note(
            new(label, field) { IsVariable = true, Holds = holds },
            entry.Value.Scalar ?? Wording.Count(entry.Value.Children().Count, "item")
        );
        if (file.Source.Strict && field == Field.Unknown && (holds is null || file.Map.RoleOf(entry.Key) is null))
        {
            file.Doubt(
                label,
                Severity.Error,
                entry.Location,
                new Message(Codes.Header, $"the entry is strict, and does not name {Wording.Quote(entry.Key)}")
            );
        }

        return label;
    }

    public static void RefuseSwitchedOff(Entry entry)
    {
        if (
            entry.Value.Scalar is { } text
            && Words.FindFlag(text) is bool flag
            && (
                Vocabulary.AsksForTick(entry.Key) || entry.Key == "create_sg"
                    ? !flag
                    : flag && Vocabulary.Withdraws(entry.Key, text) && Words.OfName(entry.Key).Length == 1
            )
        )
        {
            throw new InputException(
                Codes.Deny,
                $"{Wording.Quote(entry.Key)} is {text}, so the group is switched off, but all that a file holds is "
                    + "deployed: remove the group, or 'select' the others",
                entry.Location
            );
        }
    }

    /// <summary>Doubts rules beside a switch that is off and names them, such as <c>enable_ssh</c>.</summary>
    public void CheckSwitches(IEnumerable<Entry> others, List<Entry> variables)
    {
        var unsettled = variables.FindAll(entry => file.Map.RoleOf(entry.Key) is null);
        foreach (var entry in others.Where(entry => Words.FindFlag(entry.Value.Scalar ?? "") == false))
        {
            var words = Words.OfName(entry.Key).ToLookup(Vocabulary.AsksForTick);
            string subject = words[true].Any() ? Shapes.OwnerIn(string.Join('_', words[false])) : "";
            foreach (var switched in unsettled.Where(list => subject != "" && Shapes.OwnerIn(list.Key) == subject))
            {
                file.Doubt(
                    Note("var", switched, "rules"),
                    Severity.Error,
                    entry.Location,
                    new Message(
                        Codes.Deny,
                        $"{Wording.Quote(entry.Key)} is off, but the rules of {Wording.Quote(switched.Key)} would be "
                            + "deployed"
                    )
                );
            }
        }
    }

    // 'web_ingress' and 'db_ingress' in one group would open each to the other's peers.
    public void Check(List<Entry> variables)
    {
        foreach (
            var entry in variables.FindAll(entry =>
                file.Map.RoleOf(entry.Key) is null
                && (Vocabulary.NamesWithdrawn(entry.Key) || Words.NameHas(entry.Key, "acl acls nacl nacls"))
            )
        )
        {
            file.Doubt(
                Note("var", entry, "rules"),
                Severity.Error,
                entry.Location,
                new Message(
                    Codes.AllowsMore,
                    $"by its name, {Wording.Quote(entry.Key)} holds no rules that a security group should allow"
                ),
                kind: "hold no rules that a security group should allow, by their names"
            );
            variables.Remove(entry);
        }

        bool NamesGroups(Entry entry) =>
            entry
                .Value.Children()
                .TrueForAll(rule =>
                    rule.Entries?.Exists(field => rules.FieldOf(field.Key) is Field.Group or Field.GroupId) == true
                );
        string Owner(Entry entry) =>
            Shapes.OwnerIn(entry.Key) is var owner && owner == Shapes.OwnerIn(file.OwnGroup) ? "" : owner;
        var open = variables.FindAll(entry => file.Map.RoleOf(entry.Key)?.Group is null && !NamesGroups(entry));
        if (
            file.SetGroup is not (null or Key.Default)
            && open.Find(list => Shapes.NamesDefaultGroup(list.Key) && file.Map.RoleOf(list.Key) is null) is { } other
        )
        {
            string reason = $"{Wording.Quote(other.Key)} seems to be of the VPC's default group, not '{file.SetGroup}'";
            file.Doubt(Note("var", other, "rules"), Severity.Error, other.Location, new(Codes.AllowsMore, reason));
        }

        if (file.SetGroup is null && open.DistinctBy(Owner).Skip(1).FirstOrDefault() is { } second)
        {
            string reason =
                $"{Wording.List(open.DistinctBy(Owner).Select(entry => Wording.Quote(entry.Key)))} seem to be the "
                + $"rules of different groups, and would all go to {Wording.Quote(file.OwnGroup)}";
            foreach (var entry in open.Where(entry => Owner(entry) != ""))
            {
                file.Doubt(Note("var", entry, "rules"), Severity.Error, second.Location, new(Codes.AllowsMore, reason));
            }
        }
    }
}
