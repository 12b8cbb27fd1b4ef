using Infra.Core.Reading.Cells;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Declaring;

/// <summary>Turns rows into rules. It reads each field of a row even where another is wrong.</summary>
internal sealed class RowReader(Gathered gathered, Variables variables, PeerReader peers, DiagnosticBag diagnostics)
{
    private readonly ServiceReader services = new(variables);
    private readonly LabelReader labels = new(variables);
    private readonly GroupReader owners = new(gathered, variables, peers, diagnostics);

    /// <summary>Looks at all rows of a console export, before any of them is read.</summary>
    public void Survey(IEnumerable<Row> rows) => owners.Survey(rows);

    /// <summary>
    /// Declares the group of a row that has its error already, so that no other error follows from it.
    /// </summary>
    public void Refuse(Row row)
    {
        foreach (string group in owners.TryRead(row) ?? [])
        {
            gathered.Groups.TryAdd(group, row.Location);
            gathered.WithUnreadRows.Add(group);
        }
    }

    public void Read(Row row)
    {
        var place = row.Location;

        int errors = diagnostics.ErrorCount;
        var ends = row.Context.IsFlow ? Flow(row).ToList() : OneEnd(row);

        // The rest of a flow between other stacks is their matter.
        if (row.Context.IsFlow && !ends.Any() && diagnostics.ErrorCount == errors)
        {
            return;
        }

        var ports = diagnostics.Try(place, () => services.Read(row));
        var text = diagnostics.Try(place, () => labels.Read(row));
        foreach (var (group, direction, peer) in ends)
        {
            if (ports is null || text is null)
            {
                gathered.WithUnreadRows.Add(group);
                continue;
            }

            foreach (var service in ports)
            {
                gathered.Add(
                    new RuleSpec(new Rule(group, direction, service, peer), place)
                    {
                        Name = text.Name,
                        Description = text.Description,
                        Tags = text.Tags,
                        Expires = text.Expires,
                        Waivers = text.Waivers,
                        IsFlow = row.Context.IsFlow,
                    }
                );
            }
        }
    }

    private IEnumerable<End> OneEnd(Row row)
    {
        var groups = diagnostics.Try(row.Location, () => owners.Read(row)) ?? [];
        foreach (string group in groups)
        {
            gathered.Groups.TryAdd(group, row.Location);
        }

        var directions = diagnostics.Try(row.Location, () => DirectionsOf(row));
        var found = diagnostics.Try(row.Location, () => Peers(row, directions?[0], groups));
        if (directions is null || found is null)
        {
            gathered.WithUnreadRows.UnionWith(groups);
            return [];
        }

        return groups.SelectMany(key =>
            directions.SelectMany(direction => found.Select(peer => new End(key, direction, peer ?? Peer.Group(key))))
        );
    }

    private IEnumerable<End> Flow(Row row)
    {
        var sources = diagnostics.Try(row.Location, () => FlowEnd(row, Field.Source)) ?? [];
        var destinations = diagnostics.Try(row.Location, () => FlowEnd(row, Field.Destination)) ?? [];
        foreach (var (from, to) in sources.SelectMany(from => destinations.Select(to => (from ?? to, to ?? from))))
        {
            // A row of a shared file may be about other stacks alone.
            static bool IsGroup(Peer peer) => peer.Kind == PeerKind.Group || peer.IsNamed;
            if (from is null || to is null || !(IsGroup(from) || IsGroup(to)))
            {
                diagnostics.Error(
                    Codes.UnknownGroup,
                    row.Location,
                    "neither end of the flow is a group of this stack, so it gives no rule: name a group at one end"
                );
                yield break;
            }

            if (from.Kind == PeerKind.Group)
            {
                yield return new End(from.Value, Direction.Egress, to);
            }

            if (to.Kind == PeerKind.Group)
            {
                yield return new End(to.Value, Direction.Ingress, from);
            }
        }
    }

    private List<Peer?> FlowEnd(Row row, Field field)
    {
        var cells = row.Cells.FindAll(cell => cell.Field == field);
        int earlier = peers.OwnNames.Count;
        var found =
            cells.Count > 0
                ? cells.SelectMany(cell => peers.Read(cell, row.Location)).ToList()
                : throw new InputException(
                    Codes.NoPeer,
                    $"the flow has no {field.ToString().ToLowerInvariant()}: give one"
                );
        var keys = found.Where(peer => peer?.Kind == PeerKind.Group).Select(peer => peer!.Value);
        foreach (string key in keys.Except(peers.OwnNames.Skip(earlier).Select(mention => mention.Key)))
        {
            gathered.FlowEnds.TryAdd(key, row.Location);
        }

        foreach (
            string item in cells.SelectMany(cell =>
                cell.Text.ToLowerInvariant().Split([',', ';', '|', '\n'], StringSplitOptions.TrimEntries)
            )
        )
        {
            string[] words = Words.Split(item);
            if (words.Length == 1)
            {
                gathered.WholeEnds.Add(item);
            }
            else
            {
                Array.ForEach(words, word => gathered.Phrases.TryAdd(word, item));
            }
        }

        return found;
    }

    private static Direction[] DirectionsOf(Row row)
    {
        if (!Words.IsBothDirections(row[Field.Direction] ?? row[Field.Type] ?? ""))
        {
            return [DirectionOf(row)];
        }

        return row.Context is { Direction: null, HasBothEnds: false } && row[Field.IsEgress] is null
            ? [Direction.Ingress, Direction.Egress]
            : throw new InputException(
                Codes.Direction,
                "'both' needs a single peer, and no other column that gives a direction: write one row for each "
                    + "direction"
            );
    }

    private static Direction DirectionOf(Row row)
    {
        string? flag = row[Field.IsEgress] is { } cell
            ? Words.FindFlag(cell) switch
            {
                true => "egress",
                false => "ingress",
                null => cell,
            }
            : null;
        string? text = row[Field.Direction] ?? flag ?? row[Field.Type];
        if (text is null)
        {
            return row.Context.Direction ?? throw new InputException(
                Codes.Direction,
                "the rule has no direction: write ingress or egress"
            );
        }

        var direction = Words.FindDirection(text) ?? throw new InputException(
            Codes.Direction,
            $"{Wording.Quote(text)} is not a direction: write ingress or egress"
        );
        return
            (row.Context.Direction ?? Words.FindDirection(row[Field.Type] ?? "") ?? direction) == direction
            && (Words.FindDirection(flag ?? "") ?? direction) == direction
            ? direction
            : throw new InputException(Codes.Direction, "the rule is both ingress and egress: keep one direction");
    }

    private List<Peer?> Peers(Row row, Direction? direction, IReadOnlyList<string> groups)
    {
        var near =
            !row.Context.HasBothEnds ? Field.Unknown
            : direction == Direction.Egress ? Field.Source
            : Field.Destination;
        var found = new List<Peer?>();
        bool hasCell = false;
        foreach (var cell in row.Cells)
        {
            if (!cell.Field.IsPeer())
            {
                continue;
            }

            var read = peers.Read(cell, row.Location);
            if (cell.Field != near)
            {
                found.AddRange(read);
                hasCell |= read.Count > 0 || cell.Text.Contains('$');
            }
            else if (direction is { } known && read.Exists(peer => peer is not null && !groups.Contains(peer.Value)))
            {
                bool namesGroup = row[Field.Group] is null && read.TrueForAll(peer => peer?.Kind == PeerKind.Group);
                string fix = namesGroup ? "if that is its group, say so with 'sgctl add'" : "empty that cell";
                throw new InputException(
                    Codes.Peer,
                    $"an {known.Name()} rule applies to all members of its group, so {Wording.Quote(cell.Label)} "
                        + $"cannot be {Wording.Quote(cell.Text)}: {fix}"
                );
            }
        }

        if (!hasCell && direction == Direction.Ingress)
        {
            hasCell = row.Context.Sources.Count > 0;
            found.AddRange(
                row.Context.Sources.SelectMany(text => peers.Read(new(Field.Peer, "sources", text), row.Location))
            );
        }

        foreach (var peer in found)
        {
            if (peer?.Kind == PeerKind.Group)
            {
                gathered.References.Add(new Mention(peer.Value, row.Location));
            }
        }

        return hasCell || direction is null ? found : throw new InputException(
            Codes.NoPeer,
            "a rule needs a peer, and none is implied: give a range, a group or a prefix list (0.0.0.0/0 is anywhere)"
        );
    }

    /// <summary>A rule without its service.</summary>
    private sealed record End(string Group, Direction Direction, Peer Peer);
}
