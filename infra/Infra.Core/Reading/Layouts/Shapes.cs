using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Screening;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Layouts;

/// <summary>What a value in a file of variables holds.</summary>
internal enum Shape
{
    Other,
    Rule,
    Rules,
    Group,
    Groups,
}

/// <summary>
/// Tells rules and groups from the other values of a file, such as subnets and listeners.
/// <code>
/// ssh_rule = { port = 22, cidr = "10.0.0.0/8" }           Rule
/// ingress  = [{ port = 22, cidr = "10.0.0.0/8" }, …]      Rules
/// web      = { description = "…", ingress = [ … ] }       Group
/// groups   = { web = { ingress = [ … ] }, db = { … } }    Groups
/// listener = { port = 443, protocol = "HTTPS" }           Other
/// </code>
/// A rule needs both a peer and traffic. Where its variable's name speaks of rules ("is named"), one of the two is
/// enough. Strict entries rely on this class too, so a change here can change the rules of stored entries.
/// </summary>
internal sealed class Shapes(FileEntry known)
{
    /// <param name="name">The value's name, or its path.</param>
    /// <param name="value">The value.</param>
    /// <param name="isChosen">Whether the user has said that it holds rules or groups.</param>
    public Shape Of(string name, Setting value, bool isChosen = false)
    {
        bool isNamed = isChosen || Names.IsOfRules(name);
        var members = value.Children();
        if (IsGroup(value, name))
        {
            return Shape.Group;
        }

        if (isNamed && IsRule(value, isNamed: false))
        {
            return Shape.Rule;
        }

        if (
            members.Exists(member => IsGroup(member, name))
            || (
                value.Entries is not null
                && members.Exists(member => member.Items is not null && HoldsRules(member, isNamed))
            )
        )
        {
            return Shape.Groups;
        }

        bool isPorts =
            members.Count > 0
            && members.TrueForAll(member => member.Scalar is { } text && Numbers.Whole(text) is not null);
        if (HoldsRules(value, isNamed) || (isPorts && isNamed))
        {
            return Shape.Rules;
        }

        // Rules in a form that we cannot read must give an error, and not be passed over as something else.
        bool isListOfMaps = value.Items is not null && members.Exists(member => member.Entries is not null);
        bool isMeantAsRules = Names.DirectionIn(name) is not null && (Names.SpeaksOfRules(name) || isListOfMaps);
        return isMeantAsRules && members.Count > 0 ? Shape.Rules : Shape.Other;
    }

    /// <summary>The paths below a value at which rules or groups stand.</summary>
    public IEnumerable<string> PathsIn(string path, Setting value)
    {
        // A map with a value beside its groups cannot be read whole.
        var shape = value.Scalar is null ? Of(path.Split('.')[^1], value) : Shape.Other;
        if (shape != Shape.Other && !(shape == Shape.Groups && value.Children().Exists(one => one.Scalar is not null)))
        {
            return [path];
        }

        return Below(path, value).SelectMany(child => PathsIn(child.Path, child.Value));
    }

    /// <summary>Whether each member has only what a group has, such as a name and a description.</summary>
    public static bool AreBareGroups(Setting value) =>
        value.Children() is [_, ..] members
        && members.TrueForAll(one => one.Entries is [_, ..] keys && keys.All(key => GroupSettings.IsKey(key.Key)));

    /// <summary>The items or values directly below a value, with their paths.</summary>
    public static IEnumerable<(string Path, Setting Value)> Below(string path, Setting value) =>
        value.Entries?.Select(entry => ($"{path}.{entry.Key}".TrimStart('.'), entry.Value))
        ?? (value.Items ?? []).Select((item, index) => ($"{path}[{index}]", item));

    /// <summary>
    /// Whether it is one rule with its parts in maps of their own, as in <c>{port: {from: 1}, src: [{…}]}</c>. That
    /// looks like a map of rules, and no entry can make it readable.
    /// </summary>
    public bool IsNestedRule(Setting value)
    {
        var nested = (value.Entries ?? []).FindAll(key => key.Value.Scalar is null);
        return nested.Exists(key => known.FieldOf(key.Key).IsPort() && key.Value.Entries is not null)
            && nested.Exists(key => known.FieldOf(key.Key).IsPeer());
    }

    private bool HoldsRules(Setting value, bool isNamed) => value.Children().Exists(member => IsRule(member, isNamed));

    public bool IsRule(Setting value, bool isNamed)
    {
        static bool IsPlain(Setting cell) => cell.Entries is null && cell.Items?.Exists(IsMap) != true;
        static bool IsMap(Setting item) => item.Entries is not null;
        var plainKeys = (value.Entries ?? []).FindAll(key => IsPlain(key.Value));
        var fields = plainKeys.ConvertAll(key => known.FieldOf(key.Key));
        bool hasPeer = fields.Exists(Fields.IsPeer),
            hasTraffic = fields.Exists(field => field.IsPort() || field == Field.Protocol);
        bool hasDirection =
            value.Entries?.Exists(entry =>
                known.FieldOf(entry.Key) is Field.Type or Field.Direction
                && Words.FindDirection(entry.Value.Scalar ?? "") is not null
            ) == true;
        return isNamed || hasDirection ? hasPeer || hasTraffic : hasPeer && hasTraffic;
    }

    private bool IsGroup(Setting value, string parent)
    {
        if (value.Entries is not { } entries)
        {
            return false;
        }

        bool isAmongGroups = Words.NameHas(parent, "sg sgs security") && Names.OwnerIn(parent) == "";

        // A map of rules may have one that is named 'egress'.
        bool HasRules(Entry entry) =>
            Names.IsOfRules(entry.Key)
            && entry.Value.Scalar is null
            && !IsRule(entry.Value, isNamed: true)
            && (
                Words.IsIn(entry.Key, GroupSettings.Keys) && entry.Key != "rules"
                || entry.Value.Items is []
                || HoldsRules(entry.Value, isNamed: isAmongGroups || Names.DirectionIn(entry.Key) is not null)
            );
        bool isPortList =
            value["sources"] is not null
            && (value["ports"] ?? value["profile"]) is not null
            && Names.DirectionIn(parent) is null
            && entries.TrueForAll(entry => GroupSettings.IsKey(entry.Key) || known.FieldOf(entry.Key) == Field.Ignored);
        return isPortList || entries.Exists(HasRules);
    }
}
