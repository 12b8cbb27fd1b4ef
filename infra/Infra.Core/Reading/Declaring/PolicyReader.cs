using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Screening;
using Infra.Core.Reading.Tables;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>Reads a stack's policy files. Nothing in them is guessed or left unread.</summary>
internal sealed class PolicyReader(StackSpec spec, Variables variables, PeerReader peers, DiagnosticBag diagnostics)
{
    private const string Header = "from,exceptFrom,to,traffic,except,expect,reason";
    private static readonly string[] Columns = [.. Header.Split(',').Select(Spelling.Fold)],
        OptionalColumns = ["exceptfrom", "except"];
    private readonly Dictionary<string, HashSet<string>> patterns = [];
    private readonly Succession succession = new(spec);

    // The repository's policy is for many stacks, and each has only some of the groups that it names.
    private bool isShared;

    /// <param name="groups">The stack's groups.</param>
    public List<PolicyRow> Read(IReadOnlyDictionary<string, Location> groups)
    {
        // A retired group's key still means its successor.
        var replaced = succession.Replaced.ToDictionary(group => group.Key, group => group.Location);
        groups = groups.UnionBy(replaced, group => group.Key).ToDictionary();
        var rows = new List<PolicyRow>();
        var read = new HashSet<string>();
        foreach (var listed in spec.AllPolicy)
        {
            var paths = spec.Files.Match(listed.Pattern);
            if (paths.Count == 0)
            {
                string problem = $"no policy file matches {Wording.Quote(listed.Pattern)}: {listed.Fix}";
                diagnostics.Error(Codes.FileAccess, listed.Place, problem);
            }

            isShared = listed.IsShared;
            foreach (string path in paths.Where(read.Add))
            {
                rows.AddRange(diagnostics.Try(new Location(path), () => Read(path, groups)) ?? []);
            }
        }

        return rows;
    }

    private List<PolicyRow> Read(string path, IReadOnlyDictionary<string, Location> groups)
    {
        var table = new NamedTable(
            Columns,
            "reason",
            CheckHeader,
            row => row.Cell("expect")?.ToLowerInvariant() is "allow" or "deny"
        );
        int errors = diagnostics.ErrorCount;
        List<PolicyRow?> rows =
        [
            .. table
                .Read(spec.Files, path, diagnostics)
                .Select(row => diagnostics.Try(row.Place, () => Row(row.Cell, row.Place, groups))),
        ];
        return rows.Count > 0 || diagnostics.ErrorCount > errors
            ? [.. rows.OfType<PolicyRow>()]
            : throw new InputException(
                Codes.EmptyFile,
                $"the policy has no rows: add some under the header {Header}, or take the file out "
                    + "of 'policy'"
            );
    }

    private static void CheckHeader(List<string> labels, PlainTable table)
    {
        var named = labels.Where(label => label != "").Concat(OptionalColumns.Except(labels));
        if (!named.Order().SequenceEqual(Columns.Order()))
        {
            throw new InputException(
                Codes.PolicyFile,
                $"a policy has the columns {Header}, each once, and only 'exceptFrom' and 'except' may be left out: "
                    + "correct the header",
                table.Place
            );
        }
    }

    private PolicyRow Row(Func<string, string?> cell, Location place, IReadOnlyDictionary<string, Location> groups)
    {
        string Required(string column) =>
            cell(column) ?? throw new InputException(Codes.PolicyFile, $"the row has no '{column}': give one");
        List<Service> Services(string? text) =>
            text is null ? []
            : Words.IsAll(text) ? [Service.All]
            : [.. variables.Expand(text).SelectMany(Words.Split).SelectMany(Traffic)];
        bool allows = Required("expect").ToLowerInvariant() switch
        {
            "allow" => true,
            "deny" => false,
            var other => throw new InputException(
                Codes.PolicyFile,
                $"{Wording.Quote(other)} is not valid under 'expect': write allow or deny"
            ),
        };
        var row = new PolicyRow(
            place,
            Without(End(Required("from"), place, groups), cell("exceptfrom"), place, groups),
            End(Required("to"), place, groups),
            allows,
            Required("reason")
        )
        {
            Traffic = Services(Required("traffic")),
            Except = Services(cell("except")),
            IsShared = isShared,
        };
        if (row.From.HasMoreThanGroups && row.To.HasMoreThanGroups)
        {
            throw new InputException(
                Codes.PolicyFile,
                "security groups do not control traffic that has no group at either end: put only groups under "
                    + "'from', or under 'to'"
            );
        }

        return row.Traffic.Count > 0
            ? row
            : throw new InputException(
                Codes.PolicyFile,
                "the row names no traffic: write 'all', or a protocol and port such as tcp/443"
            );
    }

    private static List<Service> Traffic(string word) =>
        word.Contains('.') || word.Contains("::") || AwsId.Is("sg", word) || AwsId.Is("pl", word)
            ? throw new InputException(
                Codes.PolicyFile,
                $"{Wording.Quote(word)} is a source, and 'traffic' and 'except' take ports: to leave a source out of "
                    + "the row, put it in a column 'exceptFrom'"
            )
            : PortCell.Traffic(word);

    private PolicyEnd Without(PolicyEnd end, string? text, Location place, IReadOnlyDictionary<string, Location> groups)
    {
        if (text is null)
        {
            return end;
        }

        var except = End(text, place, groups);
        return except.HasInternet
            ? throw new InputException(Codes.PolicyFile, "'exceptFrom' cannot be 'internet': narrow 'from' instead")
            : end with { Groups = [.. end.Groups.Except(except.Groups)], Except = except };
    }

    private PolicyEnd End(string text, Location place, IReadOnlyDictionary<string, Location> groups)
    {
        string[] words = Words.Split(text);
        static bool IsInternet(string word) => word.Equals("internet", StringComparison.OrdinalIgnoreCase);
        var end = new PolicyEnd(text, [], [], Array.Exists(words, IsInternet));
        foreach (string word in words.Where(word => !IsInternet(word)))
        {
            if (word.Contains('*') && word.Contains(':'))
            {
                throw new InputException(
                    Codes.PolicyFile,
                    $"{Wording.Quote(word)} is a pattern, which matches keys in the stack that reads it: remove the "
                        + "project from it and put the row in that stack's policy, or name the groups"
                );
            }

            if (word.Contains('*'))
            {
                var keys = patterns.GetValueOrDefault(word)
                    ?? (patterns[word] = [.. groups.Keys.Where(key => Pattern.Matches(word.ToLowerInvariant(), key))]);
                if (keys.Count == 0 && !isShared)
                {
                    diagnostics.Warn(
                        Codes.PolicyFile,
                        place,
                        $"{Wording.Quote(word)} matches no group of this stack, so it checks nothing here: check the "
                            + "pattern"
                    );
                }

                end = words.Length == 1 ? end with { Groups = keys } : end with { Groups = [.. end.Groups, .. keys] };
                continue;
            }

            foreach (var peer in peers.Read(new Cell(Field.Peer, "", word), place))
            {
                if (peer is { Kind: not PeerKind.Group })
                {
                    end.Peers.Add(peer);
                }
                else if (!isShared || peer is null || groups.ContainsKey(peer.Value))
                {
                    end.Groups.Add(
                        groups.ContainsKey(peer?.Value ?? word)
                            ? peer!.Value
                            : throw new InputException(
                                UnknownPolicyGroup(
                                    word,
                                    Suggestion.Fix(
                                        word,
                                        groups.Keys.Append("internet"),
                                        "give a key, a pattern with *, a range, a ${variable} or 'internet'"
                                    )
                                )
                            )
                    );
                }
            }
        }

        return succession.Replaced.Count == 0
            ? end
            : end with { Groups = [.. end.Groups.SelectMany(succession.Holders)] };
    }

    private static Message UnknownPolicyGroup(string word, string fix) =>
        new(Codes.UnknownGroup, $"there is no group {Wording.Quote(word)} in this stack: " + fix);
}
