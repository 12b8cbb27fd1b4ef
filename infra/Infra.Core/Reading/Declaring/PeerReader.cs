using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>Reads peer cells, and brings the spellings of one peer to one form.</summary>
/// <param name="spec">The stack, for its variables.</param>
/// <param name="variables">Its plain variables.</param>
/// <param name="adopted">The keys of adopted groups by ID.</param>
/// <param name="diagnostics">Takes warnings.</param>
internal sealed class PeerReader(
    StackSpec spec,
    Variables variables,
    IReadOnlyDictionary<string, string> adopted,
    DiagnosticBag diagnostics
)
{
    private readonly Dictionary<string, Peer> parsed = [];
    private int steps;

    /// <summary>Each use of the stack's own name before a key. Unlike a bare key in a flow, it declares none.</summary>
    public List<Mention> OwnNames { get; } = [];

    /// <summary>The groups of other stacks that any cell names, each with the first place.</summary>
    public Dictionary<RemoteGroup, Location> OtherNames { get; } = [];

    /// <summary>The peers in a cell. A null entry stands for <c>self</c>.</summary>
    public List<Peer?> Read(Cell cell, Location location)
    {
        if (cell.Field == Field.Self)
        {
            return (Words.FindFlag(cell.Text) ?? throw new InputException(
                Codes.Peer,
                $"{Wording.Quote(cell.Text)} is not a value for 'self': write true or false"
            ))
                ? [null]
                : [];
        }

        var peers = new List<Peer?>();
        steps = 0;
        Add(peers, cell, cell.Text, location, 0);
        return peers;
    }

    /// <summary>The peers that a peer given in code stands for.</summary>
    public List<Peer?> Resolve(Peer peer, Location location) =>
        Read(new Cell(Field.Peer, "peer", peer.Value), location);

    /// <summary>Whether a word is a group of this stack, or cannot be read. Asking reports nothing.</summary>
    public bool MayBeOwnGroup(string word)
    {
        var quiet = new PeerReader(spec, variables, adopted, new DiagnosticBag());
        try
        {
            return quiet.Read(new(Field.Peer, "", word), new("")).Exists(peer => peer?.Kind == PeerKind.Group);
        }
        catch (InputException)
        {
            return true;
        }
    }

    public string? AdoptedKey(string id) => adopted.GetValueOrDefault(id);

    private void Add(List<Peer?> peers, Cell cell, string text, Location location, int depth)
    {
        Variables.CheckDepth(text, depth);
        if (text.Length > 8 && char.IsAsciiDigit(text[0]) && text.AsSpan().ContainsAny('-', '\u2013', 't'))
        {
            RefuseSpan(text);
        }

        // A list as Terraform and JSON write it.
        string[] words = Words.Split(text is ['[', .. var items, ']'] ? items.Replace('"', ' ') : text);
        if (words.Length == 0 && text != "[]")
        {
            throw new InputException(Codes.NoPeer, $"{Wording.Quote(cell.Text)} gives no peer: write one");
        }

        foreach (string word in words)
        {
            Variables.CheckSize(++steps / 2);
            if (Variables.NameIn(word) is { } name)
            {
                AddVariable(peers, cell, name, location, depth);
            }
            else if (word.Contains("${", StringComparison.Ordinal))
            {
                variables.Expand(word).ForEach(value => Add(peers, cell, value, location, depth + 1));
            }
            else if (word.Equals("self", StringComparison.OrdinalIgnoreCase))
            {
                Check(cell, PeerKind.Group, word);
                peers.Add(null);
            }
            else if (RemoteGroup.Find(word, spec.Stack) is { } named)
            {
                Check(cell, PeerKind.Group, word);
                peers.AddRange(Named(named, location));
            }
            else
            {
                var peer = parsed.GetValueOrDefault(word) ?? (parsed[word] = Adopt(Peer.Parse(word)));
                if (
                    peer.Kind == PeerKind.Group
                    && spec.Variables.Count + spec.DeferredVariables.Count > 0
                    && peer.Value + VariableNames.GroupSuffix is var id
                    && (spec.Variables.ContainsKey(id) || spec.DeferredVariables.ContainsKey(id))
                )
                {
                    AddVariable(peers, cell, id, location, depth);
                    continue;
                }

                Check(cell, peer.Kind, word);
                peers.Add(peer);
            }
        }
    }

    private IEnumerable<Peer> Named(RemoteGroup group, Location location)
    {
        if (group.Project == spec.Loaded.Project && group.Stack == spec.Stack)
        {
            OwnNames.Add(new Mention(group.Key, location));
            return [Peer.Group(group.Key)];
        }

        OtherNames.TryAdd(group, location);
        IReadOnlyList<string> ids = spec.PeerIds.TryGetValue($"{group}", out var locked) ? locked : [];

        var keys = (ids as GroupIds)?.Keys;

        // A review sees a successor come or take over before the lock file has that.
        if (spec.IsForReview && spec.Neighbours?.Find(group.StackName) is { } owner)
        {
            keys = new Succession(owner).Holders(group.Key);
            ids = [.. ids.TakeLast(keys.Count), .. keys.Skip(ids.Count).Select(key => $"{group with { Key = key }}")];
        }

        RemoteGroup HolderAt(int place) => keys?.Count == ids.Count ? group with { Key = keys[place] } : group;
        return ids.Count == 0
            ? [Peer.Named(group, null)]
            : ids.Select((id, place) => Peer.Named(group, id) with { Holder = HolderAt(place) });
    }

    private static void RefuseSpan(string text)
    {
        string[] ends = text.Split(["-", "\u2013", " to "], StringSplitOptions.TrimEntries);
        if (ends is not [var first, var last] || text.Contains('/') || first.Count(c => c == '.') != 3)
        {
            return;
        }

        last = last.Contains('.') ? last : first[..(first.LastIndexOf('.') + 1)] + last;
        var ranges = Cidr.Span(Cidr.ParseLoosely(first), Cidr.ParseLoosely(last)).ToList();
        throw new InputException(
            SpanOfAddresses(
                text,
                ranges.Count == 0 ? "write one such as 10.0.0.0/28" : $"write {string.Join(' ', ranges)}"
            )
        );
    }

    private static Message SpanOfAddresses(string text, string fix) =>
        new(Codes.Peer, $"{Wording.Quote(text)} is a span of addresses, and a rule takes ranges: " + fix);

    private void AddVariable(List<Peer?> peers, Cell cell, string name, Location location, int depth)
    {
        if (variables.Find(name) is not { } values)
        {
            var peer = Symbolic(name, location);
            Check(cell, peer.Kind, "${" + name + "}");
            peers.Add(peer.Kind == PeerKind.Unknown ? Peer.Deferred(KindOf(cell.Field), name) : peer);
            return;
        }

        if (values.Count == 0)
        {
            diagnostics.Warn(
                Codes.NoRules,
                location,
                $"${{{name}}} is an empty list and gives no rule: add a value, or remove the row"
            );
        }

        int first = peers.Count;
        foreach (string value in values)
        {
            Add(peers, cell, value, location, depth + 1);
        }

        for (int i = first; depth == 0 && i < peers.Count; i++)
        {
            peers[i] = peers[i] is { Variable: null } peer ? peer with { Via = name } : peers[i];
        }

        var group = spec.Loaded.Lookups.FirstOrDefault(one => one.Name == name)?.GroupOfStack(spec.Loaded.Project);
        if (group is not null && values.Count == 1 && peers is [.., { Kind: PeerKind.ExternalGroup } found])
        {
            peers[^1] = found with { Remote = group };
        }
    }

    private Peer Symbolic(string name, Location location)
    {
        if (spec.DeferredVariables.TryGetValue(name, out var kind))
        {
            return Peer.Deferred(kind, name);
        }

        string lower = name.ToLowerInvariant();
        if (name == VariableNames.VpcCidr)
        {
            return Peer.Deferred(PeerKind.Ipv4, name);
        }

        if (lower.EndsWith(VariableNames.GroupSuffix, StringComparison.Ordinal))
        {
            return Peer.Group(name[..^VariableNames.GroupSuffix.Length]);
        }

        if (spec.PrefixLists.FirstOrDefault(list => list.Variable == lower) is { } own)
        {
            // By its ID, so that declaring a list which rows already use renames no rule.
            return own.Id is { } id ? Peer.PrefixList(id) : Peer.Deferred(PeerKind.PrefixList, lower);
        }

        if (spec.Loaded.HiddenSettings != HiddenSettings.Environment)
        {
            throw variables.Missing(name);
        }

        diagnostics.Warn(
            Codes.HiddenValue,
            location,
            $"${{{name}}} is in no file that sgctl can read, so this rule is not checked: pass --config-json to check "
                + "it with Pulumi's values"
        );
        return Peer.Deferred(PeerKind.Unknown, name);
    }

    private Peer Adopt(Peer peer) =>
        peer.Kind == PeerKind.ExternalGroup && AdoptedKey(peer.BareId) is { } key ? Peer.Group(key) : peer;

    private static PeerKind KindOf(Field field) =>
        field switch
        {
            Field.Ipv4 => PeerKind.Ipv4,
            Field.Ipv6 => PeerKind.Ipv6,
            Field.PrefixList => PeerKind.PrefixList,
            Field.GroupPeer => PeerKind.ExternalGroup,
            _ => PeerKind.Unknown,
        };

    private static void Check(Cell cell, PeerKind kind, string word)
    {
        string? wanted = (cell.Field, kind) switch
        {
            (_, PeerKind.Unknown) => null,
            (Field.Ipv4, not PeerKind.Ipv4) => "an IPv4 range such as 10.0.0.0/8",
            (Field.Ipv6, not PeerKind.Ipv6) => "an IPv6 range such as 2001:db8::/32",
            (Field.Range, not (PeerKind.Ipv4 or PeerKind.Ipv6)) => "an address range such as 10.0.0.0/8",
            (Field.PrefixList, not PeerKind.PrefixList) => "a prefix list's ID",
            (Field.GroupPeer, not (PeerKind.Group or PeerKind.ExternalGroup)) => "a group's key or ID",
            _ => null,
        };
        if (wanted is not null)
        {
            throw new InputException(
                Codes.Peer,
                $"{Wording.Quote(word)} does not belong under {Wording.Quote(cell.Label)}: write {wanted}, or move it "
                    + "to the field for its kind"
            );
        }
    }
}
