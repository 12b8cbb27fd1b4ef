using Infra.Core.Planning;
using Infra.Core.Reading.Files;
using Infra.Core.Reading.Imports;
using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Stacks.Live;
using Infra.Stacks.Writing;

namespace Infra.Terraform.Adoption;

/// <summary>Stages what adoption changes in the stack file.</summary>
internal sealed class StackSetup(FileChanges files, string stack, PulumiConfig? config, DiagnosticBag diagnostics)
{
    private readonly PulumiProject project = new(files, diagnostics);

    /// <summary>Loads the stack with what its program adds, so that a rule in code gets no row beside it.</summary>
    public IStackSource Source { get; init; } = FilesOnly.Source;

    private string Path => project.StackFile(stack[(stack.LastIndexOf('/') + 1)..]);

    private StackFileEditor Editor => new(files, Path);

    /// <summary>Loads the stack, and starts its file if it has none.</summary>
    public StackSpec Load(string? region = null)
    {
        if (!files.Exists(Path))
        {
            files.Write(Path, region is null ? "config:\n" : $"config:\n  aws:region: {region}\n");
        }
        else if (
            region is not null
            && YamlFile.Read(files, Path, new DiagnosticBag()) is var file
            && file["config"] is null
            && file["environment"] is null
            && StackLoader.Load(files, stack, config).Loaded.Provider.Region is null
        )
        {
            // That is how 'pulumi stack init' leaves it.
            Editor.Add("aws:region", region);
        }

        return Source.Load(files, stack, config);
    }

    public string KeyOf(string setting) =>
        $"{project.NamespaceOf(project.Values(YamlFile.Read(files, Path, diagnostics), diagnostics))}:{setting}";

    /// <summary>
    /// Takes the sample of a new project out of the stack, unless it is deployed. Its rows would join live groups with
    /// the same keys.
    /// </summary>
    public bool DropSample(
        StackSpec spec,
        IReadOnlyList<string> samples,
        List<PlannedGroup> declared,
        LiveValues values
    )
    {
        var paths = spec.AllSources.SelectMany(source => files.Match(source.Path)).ToList();
        if (
            paths.Find(path => Samples.Has(files, path, samples)) is not { } found
            || declared.Exists(group =>
                group.ImportId is not null || values.GroupNamed(group.Name, group.VpcId) is not null
            )
        )
        {
            return false;
        }

        bool isUntouched =
            paths.Count == 1
            && spec.Groups.Count + spec.Instances.Count + spec.Rules.Count == 0
            && spec.DefaultGroup is null;
        if (!isUntouched || !Editor.TryRemove(KeyOf("ruleFiles")))
        {
            throw new InputException(
                Codes.Sample,
                "these sample rules would join the adopted groups, or be created beside them: take the file out of "
                    + "the stack's 'ruleFiles', or adopt into a new project from 'sgctl init'",
                new Location(found)
            );
        }

        bool droppedVpc =
            spec.Vpc.Cidr is not null && values.VpcId is null && Editor.TryRemove(KeyOf("vpc"));
        // Pulumi's values are from before these edits.
        string[] dropped = droppedVpc ? [KeyOf("ruleFiles"), KeyOf("vpc")] : [KeyOf("ruleFiles")];
        config = config is { Get: var get }
            ? config with
            {
                Get = key => dropped.Contains(key) ? null : get(key),
            }
            : null;
        diagnostics.Warn(
            Codes.Sample,
            new Location(Path),
            $"the stack no longer reads the sample rules in {found}{(droppedVpc ? ", nor creates their VPC" : "")}"
        );
        return true;
    }

    /// <summary>
    /// Points the stack at its import file, and at the groups' VPC where that moves no group. Gives the result.
    /// </summary>
    /// <param name="spec">The stack before.</param>
    /// <param name="imports">The import file, not yet written.</param>
    /// <param name="others">The stack's groups that are not adopted.</param>
    public StackSpec Link(StackSpec spec, ImportFile imports, IEnumerable<PlannedGroup> others)
    {
        var vpc = spec.Vpc;
        if (vpc == VpcSpec.Default && spec.Instances.Count == 0 && others.All(group => group.VpcId is not null))
        {
            if (
                imports.Groups.Values.Select(group => group.VpcId).Distinct().ToList() is [var only]
                && spec.Loaded.Places.Of("vpc") == spec.Loaded.Places.File
            )
            {
                Editor.Add(KeyOf("vpc"), only, innerKey: "id");
                vpc = VpcSpec.Existing(only);
            }
            else
            {
                imports.NeedsVpc = true;
            }
        }

        files.Write(imports.Path, imports.Format());
        if (spec.Adopted is null)
        {
            Editor.Add(KeyOf("adopted"), imports.Path);
        }

        // Pulumi's values, if they were given, are from before these edits.
        var after = Load();
        (after.Adopted, after.Vpc) = (imports.Path, vpc);
        return after;
    }

    /// <summary>A stack of the project in this region, or a name for a new one.</summary>
    public string StackIn(string region) =>
        project.Stacks.Where(name => StackLoader.Load(files, name).Loaded.Provider.Region == region).ToList()
            is [var only]
            ? only
            : $"{stack}-{region}";

    /// <summary>Starts the file of a stack that signs in as this one does, in another region if one is given.</summary>
    public void StartSibling(string sibling, string? region)
    {
        string path = project.StackFile(sibling[(sibling.LastIndexOf('/') + 1)..]);
        if (files.Exists(path))
        {
            return;
        }

        // Each stack encrypts with a key of its own.
        var editor = Editor;
        var copied = editor
            .Settings.Where(one => one.Key.Split(':') is ["aws", var key] && (key != "region" || region is null))
            .Select(setting => string.Concat(editor.TextOf(setting).Select(line => $"  {line}\n")))
            .Where(text =>
                !text.Contains("secure:", StringComparison.Ordinal)
                && !text.TrimStart().StartsWith("config:", StringComparison.Ordinal)
            );
        files.Write(path, $"config:\n{(region is null ? "" : $"  aws:region: {region}\n")}{string.Concat(copied)}");
    }
}
