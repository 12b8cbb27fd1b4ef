using Infra.Core.Instances;
using Infra.Core.PrefixLists;
using Infra.Core.Roles;
using Infra.Core.Spec;

namespace Infra.Core.Code;

/// <summary>
/// What a program has done to the spec of one set, from the stack's settings or from an empty spec. It has the changes
/// alone, so that sgctl can make them in the stack as it has loaded it. A setting that is unchanged is null.
/// </summary>
internal sealed record SetDescription(string Prefix, string Stack, bool IsFromStack)
{
    public required Edit<string> RuleFiles { get; init; }

    public required Edit<RuleSource> RuleSources { get; init; }

    public required Edit<string> Policy { get; init; }

    public required Edit<KeyValuePair<string, IReadOnlyList<string>>> Variables { get; init; }

    public required Edit<KeyValuePair<string, PeerKind>> DeferredVariables { get; init; }

    public required Edit<KeyValuePair<string, string>> Tags { get; init; }

    public required Edit<GroupSpec> Groups { get; init; }

    public required Dictionary<string, Location> GroupsInCode { get; init; }

    public required List<RuleSpec> Rules { get; init; }

    public required Edit<ForeignRuleSpec> ForeignRules { get; init; }

    public required Edit<Finding> FailOn { get; init; }

    public required Edit<PrefixListSpec> PrefixLists { get; init; }

    public required Edit<RoleSpec> Roles { get; init; }

    public required Edit<InstanceSpec> Instances { get; init; }

    public VpcSpec? Vpc { get; init; }

    public Changed<DefaultGroupSpec?>? DefaultGroup { get; init; }

    public Changed<string?>? Adopted { get; init; }

    public bool? ProtectGroups { get; init; }

    public bool? Exclusive { get; init; }

    public int? RulesPerGroup { get; init; }

    /// <summary>The outputs that it uses as peers, by name.</summary>
    public Dictionary<string, OutputValue> Outputs { get; init; } = [];

    /// <param name="prefix">The set's resource prefix.</param>
    /// <param name="before">The spec that the program started from, in the project's folder.</param>
    /// <param name="after">The spec that it gave the set.</param>
    /// <param name="placed">Gives a place in the program's source as the project has it.</param>
    public static SetDescription Of(string prefix, StackSpec before, StackSpec after, Func<Location, Location> placed)
    {
        // A spec that is built in code may have a folder of its own.
        string FromProject(string path) =>
            after.Files.Root == before.Files.Root ? path : after.Files.SeenFrom(before.Files.Root, new(path)).File;
        var groups = Edit.Between(before.Groups, after.Groups);
        var placedGroups = groups.Added.ConvertAll(group => group with { Location = placed(group.Location) });
        string? adopted = after.Adopted is null ? null : FromProject(after.Adopted);
        bool isFromStack = before.Loaded is { Places.File: not null, IsOfFurtherSet: false };
        return new(prefix, after.Stack, isFromStack)
        {
            RuleFiles = Edit.Between(before.RuleFiles, after.RuleFiles.Select(FromProject)),
            RuleSources = Edit.Between(
                before.RuleSources,
                after.RuleSources.Select(source => source with { Path = FromProject(source.Path) })
            ),
            Policy = Edit.Between(before.Policy, after.Policy.Select(FromProject)),
            Variables = Edit.Between(before.Variables, after.Variables),
            DeferredVariables = Edit.Between(before.DeferredVariables, after.DeferredVariables),
            Tags = Edit.Between(before.Tags, after.Tags),
            Groups = groups with { Added = placedGroups },
            GroupsInCode = after.GroupsInCode.ToDictionary(group => group.Key, group => placed(group.Value)),
            Rules = [.. after.Rules.Select(rule => rule with { Location = placed(rule.Location) })],
            ForeignRules = Edit.Between(before.ForeignRules, after.ForeignRules),
            FailOn = Edit.Between(before.FailOn, after.FailOn),
            PrefixLists = Edit.Between(before.PrefixLists, after.PrefixLists),
            Roles = Edit.Between(before.Roles, after.Roles),
            Instances = Edit.Between(before.Instances, after.Instances),
            Vpc = after.Vpc == before.Vpc ? null : after.Vpc,
            DefaultGroup = after.DefaultGroup == before.DefaultGroup ? null : new(after.DefaultGroup),
            Adopted = adopted == before.Adopted ? null : new(adopted),
            ProtectGroups = after.ProtectGroups == before.ProtectGroups ? null : after.ProtectGroups,
            Exclusive = after.Exclusive == before.Exclusive ? null : after.Exclusive,
            RulesPerGroup = after.RulesPerGroup == before.RulesPerGroup ? null : after.RulesPerGroup,
        };
    }

    /// <summary>Makes the changes in a spec that has just been loaded or created, and that no one else has.</summary>
    public StackSpec ApplyTo(StackSpec spec)
    {
        RuleFiles.ApplyTo(spec.RuleFiles);
        RuleSources.ApplyTo(spec.RuleSources);
        Policy.ApplyTo(spec.Policy);
        Variables.SetIn(spec.Variables);
        DeferredVariables.SetIn(spec.DeferredVariables);
        Tags.SetIn(spec.Tags);
        Groups.ApplyTo(spec.Groups);
        GroupsInCode.ToList().ForEach(group => spec.GroupsInCode[group.Key] = group.Value);
        Rules.ForEach(spec.Rules.Add);
        ForeignRules.ApplyTo(spec.ForeignRules);
        FailOn.ApplyTo(spec.FailOn);
        PrefixLists.ApplyTo(spec.PrefixLists);
        Roles.ApplyTo(spec.Roles);
        Instances.ApplyTo(spec.Instances);
        spec.Vpc = Vpc ?? spec.Vpc;
        spec.DefaultGroup = DefaultGroup is null ? spec.DefaultGroup : DefaultGroup.Value;
        spec.Adopted = Adopted is null ? spec.Adopted : Adopted.Value;
        spec.ProtectGroups = ProtectGroups ?? spec.ProtectGroups;
        spec.Exclusive = Exclusive ?? spec.Exclusive;
        spec.RulesPerGroup = RulesPerGroup ?? spec.RulesPerGroup;
        return spec.With(new ProgramFacts { IsOwn = true, Outputs = Outputs });
    }
}

/// <summary>The new value of a setting that may become null.</summary>
internal sealed record Changed<T>(T Value);
