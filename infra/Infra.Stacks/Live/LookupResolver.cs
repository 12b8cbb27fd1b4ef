using System.Text.Json.Nodes;
using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Settings;
using Infra.Core.Spec;

namespace Infra.Stacks.Live;

/// <summary>A look-up whose values differ from those in the lock file.</summary>
internal sealed record LockChange(string Name, List<string> Added, List<string> Removed)
{
    public override string ToString() =>
        $"{Name}: "
        + string.Join(
            ", ",
            Added
                .Select(value => $"+{value}")
                .Concat(Removed.Select(value => $"-{value}"))
                .DefaultIfEmpty("the same values, with another query, weight or key")
        );

    public static List<LockChange> Between(LockFile before, LockFile after) =>
        [
            .. from name in before.Lookups.Keys.Union(after.Lookups.Keys)
            let old = before.Lookups.GetValueOrDefault(name) ?? new("", [])
            let now = after.Lookups.GetValueOrDefault(name) ?? new("", [])
            where
                old.Query != now.Query
                || !old.Values.SequenceEqual(now.Values)
                || !KeysOf(name, old).SequenceEqual(KeysOf(name, now))
                || now.Values.Exists(id =>
                    before.Lists.GetValueOrDefault(id)?.MaxEntries != after.Lists.GetValueOrDefault(id)?.MaxEntries
                )
            select new LockChange(name, [.. now.Values.Except(old.Values)], [.. old.Values.Except(now.Values)]),
        ];

    // An older lock file has no keys. It is up to date where the name means just its own group.
    private static IReadOnlyList<string> KeysOf(string name, LockedValues locked) =>
        locked.Keys ?? [name.Split(':')[^1]];
}

/// <summary>Finds the values of a stack's look-ups.</summary>
/// <param name="spec">The stack.</param>
/// <param name="live">EC2, with all tags.</param>
/// <param name="outputsOf">The outputs of a stack or a Terraform folder by name, with <see cref="Secret"/> in place of
/// each secret.</param>
internal sealed class LookupResolver(StackSpec spec, ILiveSource live, Func<Lookup, JsonNode?> outputsOf)
{
    public const string Secret = "[secret]";

    /// <summary>Reports each look-up that has no answer, or several where one is needed.</summary>
    public LockFile Resolve(DiagnosticBag diagnostics)
    {
        var file = new LockFile { Region = spec.Loaded.Provider.Region };
        foreach (var lookup in spec.Loaded.Lookups)
        {
            if (
                diagnostics.Try(lookup.Location, () => Weighed(Values(lookup), lookup, file, diagnostics)) is { } values
            )
            {
                file.Lookups[lookup.Name] = new(lookup.Query, [.. values.Distinct().Order(StringComparer.Ordinal)]);
            }
        }

        return file;
    }

    private List<string> Values(Lookup lookup)
    {
        static List<string> Texts(IEnumerable<Cidr> ranges) => [.. ranges.Select(range => range.ToString())];
        return lookup.Kind switch
        {
            LookupKind.PrefixList => Pick(
                lookup,
                live.PrefixLists().Select(list => new Found(list.Id, list.Name, null, TagSet.Empty, [list.Id]))
            ),
            LookupKind.Group => Pick(
                lookup,
                live.Groups()
                    .Select(group => new Found(
                        group.Id,
                        group.Name,
                        group.VpcId,
                        TagSet.Merge(group.Tags, group.AwsTags),
                        [group.Id]
                    ))
            ),
            LookupKind.Vpc => Pick(
                lookup,
                live.Vpcs()
                    .Select(vpc => new Found(
                        vpc.Id,
                        vpc.Name,
                        lookup.VpcId is null ? null : vpc.Id,
                        vpc.Tags,
                        Texts(vpc.Ranges)
                    ))
            ),
            LookupKind.Subnets => Pick(
                lookup,
                live.Subnets()
                    .Select(subnet => new Found(
                        subnet.Id,
                        subnet.Tags.GetValueOrDefault(TagSet.NameKey),
                        subnet.VpcId,
                        subnet.Tags,
                        Texts(subnet.Ranges)
                    ))
            ),
            _ => Output(lookup),
        };
    }

    private List<string> Pick(Lookup lookup, IEnumerable<Found> all)
    {
        var found = all.Where(item =>
                (lookup.Target is null || lookup.Target == item.Name || lookup.Target == item.Id)
                && (lookup.VpcId ?? item.VpcId) == item.VpcId
                && lookup.Tags.All(tag => item.Tags.GetValueOrDefault(tag.Key) == tag.Value)
            )
            .ToList();

        // Names and tags repeat between VPCs. Those of another one must not get in by that.
        if (
            found.DistinctBy(item => item.VpcId).Count() > 1
            && (spec.Vpc.Id ?? (spec.Vpc.Cidr is null ? null : new LiveValues(spec, live).VpcId)) is { } own
            && found.Exists(item => item.VpcId == own)
        )
        {
            found.RemoveAll(item => item.VpcId != own);
        }

        if (found.Count == 0)
        {
            throw Failed(lookup, $"matches nothing in {live.Region ?? "the saved output"}: check it, and the account");
        }

        // The subnets of one VPC are one match.
        int matches = lookup.Kind == LookupKind.Subnets ? found.DistinctBy(item => item.VpcId).Count() : found.Count;
        if (matches > 1)
        {
            string ids = Wording.List(found.Select(one => one.VpcId is null ? one.Id : $"{one.Id} in {one.VpcId}"));
            throw Failed(lookup, $"matches {ids}: narrow it with 'tags' or 'vpcId'");
        }

        return [.. found.SelectMany(item => item.Values)];
    }

    private List<string> Output(Lookup lookup)
    {
        var outputs = outputsOf(lookup) as JsonObject ?? [];
        var value = outputs[lookup.Output!] ?? PartOf(outputs, lookup.Output!);
        List<string> values = value is null ? [] : [.. Leaves(value)];
        if (values.Count == 0)
        {
            string names = Wording.List(outputs.Select(output => output.Key).DefaultIfEmpty("none"), 20);
            throw Failed(lookup, $"has no value: the outputs are {names}");
        }

        if (values.Contains(Secret))
        {
            throw Failed(
                lookup,
                "is a secret, and the lock file is plain text: put the value under 'secrets' in its place"
            );
        }

        // Only what a rule can use goes into the file, so that no password does by a slip in the output's name.
        if (!values.TrueForAll(text => Words.IsPeerList(text) || Numbers.Whole(text) is >= 0 and <= Service.MaxPort))
        {
            throw Failed(
                lookup,
                "holds something other than ranges, IDs and ports: name another output, or a part of it as OUTPUT.KEY"
            );
        }

        return values;
    }

    /// <summary>Follows a path such as <c>subnets.private</c>. Any part of a secret is that secret.</summary>
    private static JsonNode? PartOf(JsonNode? node, string path)
    {
        foreach (string step in path.Split('.'))
        {
            if (node is not JsonObject map)
            {
                return node?.ToString() == Secret ? node : null;
            }

            node = map[step];
        }

        return node;
    }

    private static IEnumerable<string> Leaves(JsonNode? node) =>
        node switch
        {
            JsonArray list => list.SelectMany(Leaves),
            JsonObject map => map.SelectMany(item => Leaves(item.Value)),
            _ => [node?.ToString() ?? ""],
        };

    private List<string> Weighed(List<string> values, Lookup lookup, LockFile file, DiagnosticBag diagnostics)
    {
        foreach (string id in values.Where(value => AwsId.Is("pl", value)))
        {
            if (live.PrefixLists().FirstOrDefault(list => list.Id == id) is { Weight: { } weight } list)
            {
                file.AddList(id, weight.Most, list.IsV6);
            }
            else if (spec.PrefixLists.All(declared => declared.Id != id))
            {
                diagnostics.Warn(
                    Codes.Lock,
                    lookup.Location,
                    $"EC2 does not say how many rules {id} counts as, so 'check' counts one: declare it in "
                        + "'prefixLists', with 'id' and 'maxEntries'"
                );
            }
        }

        return values;
    }

    private static InputException Failed(Lookup lookup, string problem) =>
        new(Codes.Lock, $"the look-up '{lookup.Name}' ({lookup.Query}) {problem}");

    private sealed record Found(
        string Id,
        string? Name,
        string? VpcId,
        IReadOnlyDictionary<string, string> Tags,
        List<string> Values
    );
}
