using Infra.Core.Reading.Entries;
using Infra.Core.Roles;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>Reads one entry of <c>roles</c>.</summary>
internal static class RoleSettings
{
    public static RoleSpec Read(Entry entry, SettingProblems problems)
    {
        var role = new Section(entry.Value, problems, "name assumedBy statements tags");
        var statements = new List<PolicyStatement>();
        role.Each("statements", statement => statements.Add(Statement(statement, problems)));
        return new RoleSpec(entry.Key, statements)
        {
            Name = role.Text("name"),
            AssumedBy = role.Get("assumedBy", value => value.Texts()) ?? [RoleSpec.Ec2],
            Tags = role.Tags(),
            Location = entry.Location,
        };
    }

    private static PolicyStatement Statement(Entry entry, SettingProblems problems)
    {
        var statement = new Section(entry.Value, problems, "effect actions resources conditions");
        var conditions = statement["conditions"]
            ?.Members()
            .Select(member => new Section(member.Value, problems, "test variable values"))
            .Select(condition => new PolicyCondition(
                condition.Required("test", "StringEquals").Text(),
                condition.Required("variable", "aws:RequestedRegion").Text(),
                condition.Required("values", "[us-east-1]").Texts()
            ));
        return new PolicyStatement(
            entry.Key,
            statement.Required("actions", "[s3:GetObject]").Texts(),
            statement.Required("resources", "[\"*\"]").Texts()
        )
        {
            Effect = statement["effect"]?.Text() ?? "Allow",
            Conditions = [.. conditions ?? []],
            Location = entry.Location,
        };
    }
}
