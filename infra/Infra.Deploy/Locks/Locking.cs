using System.Text;
using System.Text.Json.Nodes;
using Infra.Core.Reading.Declaring;
using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Deploy.Engine;
using Infra.Stacks.Live;
using Infra.Stacks.Programs;
using Infra.Stacks.Writing;
using Infra.Terraform.State;

namespace Infra.Deploy.Locks;

/// <summary>A lock file as it should be, and how that differs from the one there is.</summary>
internal sealed record Locked(string Path, LockFile File, List<LockChange> Changes)
{
    /// <summary>The stack's lock file with the IDs that the stack has now. Its look-ups stay as they are.</summary>
    public static Locked WithPeers(StackSpec spec)
    {
        string path = LockFile.PathOf(spec);
        bool hadPeers = spec.Files.Exists(path) && StackLoader.Load(spec.Files, spec.Stack).PeerIds.Count > 0;
        if (spec.PeerIds.Count == 0 && !hadPeers)
        {
            return new Locked(path, new(), []);
        }

        LockFile Read() => spec.Files.Exists(path) ? LockFile.Read(spec.Files, path) : new();
        var file = Read();
        file.Region = spec.Loaded.Provider.Region;
        file.Peers.ToList().ForEach(peer => file.Lookups.Remove(peer.Key));
        foreach (var (name, found) in spec.PeerIds)
        {
            file.AddPeer(name, (GroupIds)found);
        }

        return new Locked(path, file, LockChange.Between(Read(), file));
    }

    /// <summary>Writes it if it differs, and gives the files that changed.</summary>
    public IReadOnlyList<string> Write(string root)
    {
        var files = new FileChanges(root);
        if (Changes.Count > 0)
        {
            files.Write(Path, File.Lookups.Count == 0 ? null : Encoding.UTF8.GetBytes(File.Format()));
            files.Commit();
        }

        return files.Paths;
    }
}

/// <summary>Resolves a stack's look-ups, and the names of other stacks' groups.</summary>
internal sealed class Locking(StackSpec spec, Func<ProviderSpec, ILiveSource> readEc2, Surroundings surroundings)
{
    /// <summary>Null where the diagnostics have an error.</summary>
    public Locked? Resolve(DiagnosticBag diagnostics)
    {
        // What is wrong with the file is what locking mends, unless a newer sgctl wrote it.
        string? path = spec.Loaded.Places.File is null ? null : LockFile.PathOf(spec);
        bool IsMended(Diagnostic problem) =>
            !spec.Loaded.HasNewerLock && (problem.Code == Codes.Lock || problem.Location?.File == path);
        diagnostics.AddRange(spec.Loaded.Problems.Where(found => found.Severity == Severity.Error && !IsMended(found)));
        if (spec.Loaded.HiddenSettings != HiddenSettings.Nothing)
        {
            diagnostics.Error(
                Codes.HiddenValue,
                spec.Loaded.Places.File,
                "sgctl cannot read all settings, so it may miss look-ups: pass --config-json"
            );
        }

        if (diagnostics.HasErrors)
        {
            return null;
        }

        var before = LockFile.TryRead(spec.Files, path!) ?? new LockFile();
        var live = readEc2(spec.Loaded.Provider with { IgnoredTags = [], IgnoredTagPrefixes = [] });
        var after = new LookupResolver(spec, live, Outputs).Resolve(diagnostics);
        AddPeers(before, after, diagnostics);
        var changes = LockChange.Between(before.Region == after.Region ? before : new(), after);
        return diagnostics.HasErrors ? null : new Locked(path!, after, changes);
    }

    /// <summary>The look-ups that have moved since the lock file was written.</summary>
    public IEnumerable<Difference> Drift()
    {
        if (spec.Loaded.Lookups.Count + spec.PeerIds.Count == 0)
        {
            return [];
        }

        var problems = new DiagnosticBag();
        var messages = Resolve(problems) is { } locked
            ? locked.Changes.Select(change => $"is out of date for {change}: run 'sgctl lock'")
            : problems.Sorted().Select(problem => $"cannot be checked: {problem.Message}");
        var place = new Location(LockFile.PathOf(spec));
        var stale = new Difference(DifferenceKind.Changed, "lookups", true, "") { Location = place };
        return messages.Select(message => stale with { Message = $"the lock file {message}" });
    }

    private void AddPeers(LockFile before, LockFile after, DiagnosticBag diagnostics)
    {
        var declared = DeclarationReader.Read(diagnostics.HasErrors ? spec : WithValues(after));
        var ids = new PeerIds(new StackStates(surroundings));
        foreach (var rule in declared.Rules.Where(rule => rule.Rule.Peer.IsNamed).DistinctBy(r => r.Rule.Peer.Remote))
        {
            var name = rule.Rule.Peer.Remote!;
            var found = diagnostics.Try(rule.Location, () => ids.Of(name, spec));
            after.AddPeer($"{name}", found ?? new([]));
            if (found?.FirstOrDefault(RemoteGroup.IsInPlaceOfId) is { } lacking)
            {
                diagnostics.Error(
                    Codes.Lock,
                    rule.Location,
                    $"{lacking} is not deployed in this backend, so it has no ID yet: run 'sgctl deploy --all' above "
                        + "both projects, which writes the lock files"
                );
            }
        }

        // A row that cannot be read may name a group too.
        if (declared.IsPartial || declared.WithUnreadRows.Count > 0)
        {
            before.Peers.ToList().ForEach(peer => after.Lookups.TryAdd(peer.Key, peer.Value));
        }
    }

    private StackSpec WithValues(LockFile found)
    {
        var variables = spec.Variables.ToDictionary();
        foreach (var lookup in spec.Loaded.Lookups)
        {
            variables[lookup.Name] = found.Lookups[lookup.Name].Values;
        }

        return spec.WithVariables(variables).With(spec.Loaded with { LacksValues = false });
    }

    private JsonNode? Outputs(Lookup lookup) =>
        lookup.Kind == LookupKind.TerraformDir
            ? new TerraformFolder(spec.Files.FullPath(lookup.Target!), surroundings).Outputs()
            : JsonNode.Parse(new PulumiCli(spec.Files.Root, surroundings).Outputs(lookup.Target!).GetRawText());
}
