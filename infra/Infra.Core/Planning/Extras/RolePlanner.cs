using System.Text.RegularExpressions;
using Infra.Core.Roles;

namespace Infra.Core.Planning.Extras;

/// <summary>Checks and plans the stack's roles.</summary>
internal static partial class RolePlanner
{
    private const int MostPolicyCharacters = 10_240;

    public static List<PlannedRole> Plan(PlanContext context)
    {
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return context.Each(
            context.Spec.Roles,
            role => (role.Key.ToLowerInvariant(), role.Location),
            role =>
                Plan(role, context) is var planned && names.Add(planned.Name)
                    ? planned
                    : throw Bad($"another role is named '{planned.Name}' too: set another 'name'")
        );
    }

    private static PlannedRole Plan(RoleSpec role, PlanContext context)
    {
        string key = Key.Parse(role.Key);
        string name = context.Variables.Fill(role.Name ?? $"{key}-{context.Spec.Stack}", role.Location);
        var ids = new HashSet<string>();
        var statements = role
            .Statements.OrderBy(statement => statement.Key, StringComparer.Ordinal)
            .Select(statement => context.Diagnostics.Try(statement.Location, () => Plan(statement, ids, context)))
            .OfType<PolicyStatement>()
            .ToList();
        string? policy = statements.Count == 0 ? null : PolicyDocument.Of(statements);
        bool isUsed = context.Spec.Instances.Any(instance =>
            key.Equals(instance.Role, StringComparison.OrdinalIgnoreCase)
        );
        Require(RoleName().IsMatch(name), name, "a role name: use at most 64 letters, digits and +=,.@_-");
        foreach (string service in role.AssumedBy.DefaultIfEmpty(""))
        {
            Require(ServiceName().IsMatch(service), service, $"an AWS service: write one such as {RoleSpec.Ec2}");
        }

        if (policy?.Length > MostPolicyCharacters)
        {
            throw Bad($"the policy has {policy.Length} characters, and IAM allows {MostPolicyCharacters}: shorten it");
        }

        if (isUsed && !role.AssumedBy.Contains(RoleSpec.Ec2))
        {
            throw Bad(
                $"an instance uses the role '{key}', which EC2 may not assume: add {RoleSpec.Ec2} to 'assumedBy'"
            );
        }

        return new PlannedRole(key, name, PolicyDocument.Trust(role.AssumedBy))
        {
            Policy = policy,
            Statements = statements,
            HasInstanceProfile = isUsed,
            Tags = context.Tags(role.Tags, role.Location),
        };
    }

    private static PolicyStatement Plan(PolicyStatement statement, HashSet<string> ids, PlanContext context)
    {
        // IAM's own variables, such as ${aws:username}, pass through. Terraform users write them &{aws:username}.
        List<string> Values(string what, IEnumerable<string> values) =>
            values
                .SelectMany(value => context.Variables.Expand(IamVariable().Replace(value, "&{")))
                .Select(value => value.Replace("&{", "${", StringComparison.Ordinal))
                .ToList()
                is { Count: > 0 } all
                ? all
                : throw Bad($"the statement {Wording.Quote(statement.Key)} has no {what}: give at least one");

        string id = string.Concat(
            Word().Matches(statement.Key).Select(w => char.ToUpperInvariant(w.Value[0]) + w.Value[1..])
        );
        string effect = statement.Effect.ToLowerInvariant() switch
        {
            "allow" => "Allow",
            "deny" => "Deny",
            _ => "",
        };
        var actions = Values("actions", statement.Actions);
        var resources = Values("resources", statement.Resources);
        Require(
            id != "" && ids.Add(id),
            statement.Key,
            "a statement ID of its own: IAM keeps only letters and digits, so change those"
        );
        Require(effect != "", statement.Effect, "an effect: write Allow or Deny");
        actions.ForEach(action =>
            Require(Action().IsMatch(action), action, "an action: write one such as s3:GetObject")
        );
        resources.ForEach(arn =>
            Require(Resource().IsMatch(arn), arn, "a resource: write an ARN such as arn:aws:s3:::bucket/*, or *")
        );
        var conditions = statement.Conditions.Select(condition =>
        {
            Require(
                Test().IsMatch(condition.Test),
                condition.Test,
                "a condition test: write one such as StringEquals or Bool"
            );
            Require(
                condition.Variable.Contains(':'),
                condition.Variable,
                "a condition key: write one such as aws:SourceIp"
            );
            return condition with { Values = Values("condition values", condition.Values) };
        });
        return new PolicyStatement(id, actions, resources) { Effect = effect, Conditions = [.. conditions] };
    }

    private static void Require(bool isFine, string value, string wanted)
    {
        if (!isFine)
        {
            throw Bad($"{Wording.Quote(value)} is not {wanted}");
        }
    }

    private static InputException Bad(string message) => new(Codes.Role, message);

    [GeneratedRegex(@"^[A-Za-z0-9+=,.@_-]{1,64}\z")]
    private static partial Regex RoleName();

    [GeneratedRegex(@"^[a-z0-9.-]+\.(amazonaws\.com(\.cn)?|aws\.internal)\z")]
    private static partial Regex ServiceName();

    [GeneratedRegex("[A-Za-z0-9]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"\$\{(?=[^}]*[:*?$])")]
    private static partial Regex IamVariable();

    [GeneratedRegex(@"^(\*|[A-Za-z0-9-]+:[A-Za-z0-9*?_-]+)\z")]
    private static partial Regex Action();

    [GeneratedRegex(@"^(\*\z|arn:([^:]*:){4}.)")]
    private static partial Regex Resource();

    [GeneratedRegex(
        @"^(Null|(ForAllValues:|ForAnyValue:)?(String(Not)?(Equals(IgnoreCase)?|Like)|Arn(Not)?(Equals|Like)"
            + @"|(Numeric|Date)((Not)?Equals|(Less|Greater)Than(Equals)?)"
            + @"|Bool|BinaryEquals|(Not)?IpAddress)(IfExists)?)\z"
    )]
    private static partial Regex Test();
}
