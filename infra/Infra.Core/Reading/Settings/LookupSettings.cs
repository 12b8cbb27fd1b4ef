using Infra.Core.Reading.Entries;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>Reads one entry of <c>lookups</c>.</summary>
internal static class LookupSettings
{
    public const string Keys = "prefixList group subnets vpc stack terraformDir output",
        FilterKeys = "name tags vpcId";

    public static Lookup Read(Entry entry, SettingProblems problems)
    {
        var section = new Section(entry.Value, problems, Keys);
        if (Keys.Split(' ')[..^1].Where(key => section[key] is not null).ToList() is not [var key])
        {
            throw new InputException(
                Codes.Setting,
                "a look-up asks for one thing: give one of prefixList, group, subnets, vpc, stack and terraformDir",
                entry.Location
            );
        }

        var lookup = new Lookup(
            entry.Key,
            Enum.Parse<LookupKind>(key, ignoreCase: true),
            section[key]!.Scalar,
            entry.Location
        );
        if (lookup.Kind is LookupKind.Stack or LookupKind.TerraformDir)
        {
            return lookup with { Target = section[key]!.Text(), Output = section.Required("output", "NAME").Text() };
        }

        if (section["output"] is { } output)
        {
            throw new InputException(
                Codes.Setting,
                "'output' goes with 'stack' or 'terraformDir': remove it",
                output.Location
            );
        }

        if (lookup.Kind == LookupKind.PrefixList || section[key]!.Entries is null)
        {
            return lookup with { Target = section[key]!.Text() };
        }

        var filter = new Section(section[key]!, problems, FilterKeys);
        lookup = lookup with
        {
            Target = filter.Text("name"),
            Tags = filter.Tags(),
            VpcId = filter["vpcId"]?.Parse(id => AwsId.Require("vpc", id, Codes.Setting)),
        };
        return lookup is { Target: null, Tags.Count: 0, VpcId: null }
            ? throw new InputException(
                Codes.Setting,
                "this would match everything: give a 'name', 'tags' or 'vpcId'",
                entry.Location
            )
            : lookup;
    }
}
