using System.Security.Cryptography;
using System.Text;
using Infra.Core.Planning;
using Infra.Core.Spec;

namespace Infra.Stacks.Review;

/// <summary>Names all that a plan deploys and is checked by. No comment, order or secret's value enters it.</summary>
internal static class PlanDigest
{
    public const int Length = 32;

    // What these come to is in the rules, the groups and the policy's rows.
    private static readonly string[] Expanded = ["ruleFiles", "variables", "variableFiles", "profiles", "policy"];

    public static string Of(Plan plan) => Of(plan, rule => rule.Resource);

    /// <param name="plan">The stack.</param>
    /// <param name="nameOf">Says what tells a rule from the others.</param>
    public static string Of(Plan plan, Func<PlannedRule, string> nameOf) =>
        Of([
            .. plan.Groups.Select(group =>
                $"{group.Key}|{group.Name}|{group.Description}|{group.VpcId}|{TagSet.Format(group.Tags)}|"
                + $"{group.KnownId}|{group.Protect}|{group.IsExclusive}|{group.IsPending}"
            ),
            .. plan.Rules.Concat(plan.Waiting).Select(rule =>
                $"{nameOf(rule)}|{rule.Description}|{TagSet.Format(rule.Tags)}|{rule.ImportId}|"
                + $"{rule.Spec.Expires?.DayNumber}|{string.Join(',', rule.Spec.Waivers.Keys.Order())}"
            ),
            .. plan.PrefixLists.Select(list => $"{list.Key}|{string.Join(',', list.Entries)}"),
            .. plan.Spec.Loaded.Program.Outputs.Select(output => $"{output.Key}|{output.Value.Peer}"),
            .. plan.PolicyRows.Select(row => row.Meaning),
            .. plan
                .Spec.Loaded.Written.ExceptBy(
                    Expanded.Select(name => $"{plan.Spec.Loaded.Namespace}:{name}"),
                    setting => setting.Key
                )
                .Select(setting => $"{setting.Key}={Text(setting.Value.Value)}"),
            .. plan.Spec.Loaded.Secrets.Ciphertexts.Select(secret => $"{secret}"),
            .. plan
                .Spec.Variables.Where(_ => plan.Roles.Count + plan.Instances.Count + plan.PrefixLists.Count > 0)
                .Select(variable => $"{variable.Key}={string.Join(',', variable.Value)}"),
            $"{plan.Spec.Loaded.MaxClosed}|{string.Join(',', plan.Spec.FailOn.Order())}",
            TagSet.Format(plan.VpcTags),
        ]);

    /// <summary>The digest of lines in any order.</summary>
    public static string Of(IEnumerable<string> lines)
    {
        string text = string.Join('\n', lines.Order(StringComparer.Ordinal));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..Length];
    }

    public static string Text(Setting value) =>
        value.Ciphertext
        ?? (value.IsSecret ? "secret" : value.Scalar)
        ?? Of(value.Members().Select(item => $"{item.Key}:{Text(item.Value)}"));
}
