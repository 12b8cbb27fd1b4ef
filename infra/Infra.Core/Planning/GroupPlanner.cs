using Infra.Core.Planning.Checks;
using Infra.Core.Reading.Declaring;
using Infra.Core.Spec;

namespace Infra.Core.Planning;

/// <summary>Decides each group's name, description, tags and options.</summary>
internal sealed class GroupPlanner(PlanContext context, Declarations declared)
{
    // A description cannot change in place, so the default must not depend on the key, which can.
    public const string DefaultDescription = "Managed by Pulumi";

    private readonly StackSpec spec = context.Spec;
    private readonly DiagnosticBag diagnostics = context.Diagnostics;
    private readonly Dictionary<string, string> formerKeys = [];

    // While a cutover is pending, Terraform still owns rules, and rows are held back.
    private readonly bool mayRevoke = context.Adopted.Values.All(group => group.Pending is null);

    // A value of the calling program may be a secret too.
    private readonly HashSet<string> withSecrets =
    [
        .. declared
            .Rules.Where(row => row.Rule.Peer.Variable is { } name && context.Spec.DeferredVariables.ContainsKey(name))
            .Select(row => row.Rule.Group),
    ];

    public List<PlannedGroup> Plan()
    {
        var succession = new Succession(spec);
        var all = WithFiles()
            .Where(group => !succession.IsRetired(group.Key))
            .Select(group => group.Successor is null || group.Id is not null ? group : group with { Protect = false })
            .ToList();
        var described = all.Select(group => group.Key);
        var implied = declared.Groups.Keys.Except(described).Select(key => new GroupSpec(key, declared.Groups[key]));
        var groups = context.Each(all.Concat(implied), group => (group.Key, group.Location), Plan);
        foreach (
            var same in groups
                .Where(group => group.ExistingId is null)
                .GroupBy(group => $"{group.VpcId ?? spec.Vpc.Id} {group.Name.ToLowerInvariant()}")
        )
        {
            // A former key that is still in use has its own error.
            foreach (var group in same.ExceptBy(same.SelectMany(one => one.Aliases), one => one.Key).Skip(1))
            {
                diagnostics.Error(
                    Codes.GroupName,
                    group.Location,
                    $"'{group.Key}' and '{same.First().Key}' are both named {Wording.Quote(group.Name)}, and a name "
                        + "is unique in its VPC: set another 'name'"
                );
            }
        }

        var kept = groups
            .Where(group => group is { Protect: true, ImportId: not null, IsPending: false })
            .Where(group => !spec.ProtectGroups && all.Find(own => own.Key == group.Key)?.Protect is null)
            .ToList();
        if (kept.Count > 0)
        {
            diagnostics.Warn(
                Codes.StillProtected,
                spec.Loaded.Places.Of("protectGroups"),
                "'protectGroups: false' does not apply to adopted groups, so "
                    + $"{Wording.List(kept.Select(g => g.Key), 20)} will stay protected: under 'groups', give each "
                    + "'protect: false', or 'protect: true' to keep it"
            );
        }

        return groups;
    }

    // The stack's settings win over what a file of variables says of the same group.
    private List<GroupSpec> WithFiles()
    {
        var all = spec.Groups.ToList();
        foreach (var same in declared.Described.GroupBy(group => group.Key))
        {
            string? One(string what, Func<GroupSpec, string?> value)
            {
                var given = same.Where(group => value(group) is not null).DistinctBy(value).ToList();
                if (given.Count > 1)
                {
                    diagnostics.Error(
                        Codes.Key,
                        given[1].Location,
                        $"'{same.Key}' has another {what} at {given[0].Location}: keep one, or give the groups "
                            + "different keys"
                    );
                }

                return given.Select(value).FirstOrDefault();
            }

            int index = all.FindIndex(group => group.Key == same.Key);
            var own = index < 0 ? same.First() : all[index];
            var (name, description, vpcId) = (
                One("name", group => group.Name),
                One("description", group => group.Description),
                One("VPC", group => group.VpcId)
            );
            own = own with
            {
                Name = own.Name ?? name,
                Description = own.Description ?? description,
                VpcId = own.VpcId ?? vpcId,
                Tags = TagSet.Merge([.. same.Select(group => group.Tags), own.Tags]),
            };
            if (index < 0)
            {
                all.Add(own);
            }
            else
            {
                all[index] = own;
            }
        }

        return all;
    }

    private PlannedGroup Plan(GroupSpec group)
    {
        var place = group.Location;
        string? Filled(string? text) => string.IsNullOrEmpty(text) ? null : context.Variables.Fill(text, place);
        var aliases = Aliases(group);
        if (declared.Existing.TryGetValue(group.Key, out string? id))
        {
            return OfOtherOwner(group, id) with { Aliases = aliases };
        }

        var live = context.Adopted.GetValueOrDefault(group.Key);
        group = group with
        {
            Name = Filled(group.Name),
            Description = Filled(group.Description),
            VpcId = Filled(group.VpcId),
        };
        var planned = new PlannedGroup(
            group.Key,
            group.Name ?? $"{aliases.FirstOrDefault(group.Key)}-{spec.Stack}",
            group.Description ?? DefaultDescription
        )
        {
            VpcId = group.VpcId is null
                ? null
                : diagnostics.Try(place, () => AwsId.Require("vpc", group.VpcId, Codes.Setting)),
            Tags = context.Tags(group.Tags, place, inherited: live?.Tags),
            Protect = group.Protect ?? spec.ProtectGroups,
            IsExclusive = mayRevoke && (group.Exclusive ?? spec.Exclusive),
            SecretOutputs = withSecrets.Contains(group.Key) ? ["ingress", "egress"] : [],
            Aliases = aliases,
            HasUnknownVpc = group.VpcId is null && live is null && spec.Vpc.IsSupplied,
            Location = place,
        };
        if (live is null && group.VpcId is null)
        {
            CheckVpcIsMeant(group);
        }

        return live is not null ? ImportPlanner.Pin(planned, group, live, context)
            : group.Key == Key.Default && spec.DefaultGroup is not null ? AsDefault(planned, group)
            : Checked(planned);
    }

    private PlannedGroup OfOtherOwner(GroupSpec group, string id)
    {
        if (
            (group.Name ?? group.Description ?? group.VpcId) is not null
            || group.Tags.Count > 0
            || group.Protect is not null
            || (group.Key == Key.Default && spec.DefaultGroup is not null)
        )
        {
            diagnostics.Error(
                Codes.Ownership,
                group.Location,
                $"other code owns '{group.Key}', so the stack cannot name, describe, tag, place or protect it: keep "
                    + "only 'id' and its rules"
            );
        }

        if (group.Exclusive ?? spec.Exclusive)
        {
            diagnostics.Error(
                Codes.Ownership,
                group.Location,
                $"'exclusive' would revoke the rules that the owner of '{group.Key}' has there: set 'exclusive: "
                    + "false' for this group"
            );
        }

        if (!spec.ForeignRules.Any(foreign => foreign.Group is not null && foreign.Covers(group.Key, id)))
        {
            diagnostics.Warn(
                Codes.OtherOwner,
                group.Location,
                $"if the owner of '{group.Key}' uses inline blocks or an exclusive resource, its next apply revokes "
                    + "this stack's rules there: check that it does not, and then say so with 'foreignRules: [{ "
                    + $"group: {group.Key} }}]'"
            );
        }

        return new PlannedGroup(group.Key, id, "Owned by other code") { ExistingId = id, Location = group.Location };
    }

    // An earlier import file does not say whether such a group is deployed already, so there it is a warning.
    private void CheckVpcIsMeant(GroupSpec group)
    {
        if (
            context.Adopted.Count > 0
            && spec.Vpc == VpcSpec.Default
            && spec.Loaded.HiddenSettings == HiddenSettings.Nothing
        )
        {
            string vpcs = Wording.List(context.Adopted.Values.Select(adopted => adopted.VpcId).Distinct());
            diagnostics.Add(
                new Diagnostic(
                    Codes.NoVpc,
                    context.Imports.NeedsVpc ? Severity.Error : Severity.Warning,
                    $"'{group.Key}' goes to the default VPC, and the adopted groups are in {vpcs}: give it a 'vpcId' "
                        + "under 'groups', or set 'vpc' for the stack",
                    group.Location
                )
            );
        }
    }

    private PlannedGroup Checked(PlannedGroup group)
    {
        AwsText.Check("group name", group.Name, group.Location, diagnostics);
        AwsText.Check("description", group.Description, group.Location, diagnostics);
        if (
            group.Name.StartsWith("sg-", StringComparison.OrdinalIgnoreCase)
            || group.Name.Equals("default", StringComparison.OrdinalIgnoreCase)
            || group.Name != group.Name.Trim()
        )
        {
            diagnostics.Error(
                Codes.GroupName,
                group.Location,
                $"EC2 refuses the group name {Wording.Quote(group.Name)}: set a 'name' for '{group.Key}' that is not "
                    + "'default', and has no 'sg-' in front or spaces around it"
            );
        }

        if (group.Key == Key.Default)
        {
            diagnostics.Warn(
                Codes.DefaultGroup,
                group.Location,
                $"'default' is a new group named {group.Name}, and not the VPC's default group: add the setting "
                    + "'defaultGroup' to manage that one"
            );
        }

        return group;
    }

    private PlannedGroup AsDefault(PlannedGroup planned, GroupSpec group)
    {
        if (group.Name is not (null or "default") || group.Description is not null || planned.Aliases.Count > 0)
        {
            diagnostics.Error(
                Codes.DefaultGroup,
                group.Location,
                "the VPC's default group cannot be named, described or renamed: remove those keys"
            );
        }

        if (spec.Vpc.Cidr is null || group.VpcId is not null)
        {
            diagnostics.Warn(
                Codes.DefaultGroup,
                spec.Loaded.Places.Of("defaultGroup"),
                "the first deployment revokes every rule that the VPC's default group has: if it is in use, run "
                    + "'sgctl adopt --group-id' on it first"
            );
        }

        return planned with
        {
            IsDefault = true,
            Name = "default",
            Description = "default VPC security group",
        };
    }

    private List<string> Aliases(GroupSpec group)
    {
        var keys = group.RenamedFrom.Select(Key.Parse).ToList();
        foreach (string key in keys)
        {
            if (declared.Groups.TryGetValue(key, out var use))
            {
                diagnostics.Error(
                    Codes.Rename,
                    group.Location,
                    $"'{group.Key}' is renamed from '{key}', but '{key}' is still a group ({use}): use the new key "
                        + "there too, or remove 'renamedFrom'"
                );
            }
            else if (!formerKeys.TryAdd(key, group.Key))
            {
                diagnostics.Error(
                    Codes.Rename,
                    group.Location,
                    $"'{key}' is the former key of both '{formerKeys[key]}' and '{group.Key}': keep it on one"
                );
            }
        }

        return keys;
    }
}
