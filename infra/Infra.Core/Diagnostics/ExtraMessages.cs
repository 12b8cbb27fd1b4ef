namespace Infra.Core.Diagnostics;

/// <summary>The messages about prefix lists, roles and instances.</summary>
internal static class ExtraMessages
{
    public static Message BadPrefixList(string key, string problem) =>
        new(Codes.PrefixList, $"the prefix list '{key}' {problem}");

    public static Message ExistingListWithEntries(string key) =>
        new(
            Codes.PrefixList,
            $"the prefix list '{key}' exists, so it takes no entries, and needs 'maxEntries': give its "
                + "size, or the weight that AWS states for a list of its own"
        );

    public static Message ListTooLongForOneDeployment(string key, int count, int prefixListStep) =>
        new(
            Codes.PrefixList,
            $"the prefix list '{key}' has {count} entries, and one deployment can add at most "
                + $"{prefixListStep}: create and grow it in steps of that size"
        );

    public static Message RepeatedEntry(object range) =>
        new(Codes.PrefixList, $"{range} is in the list twice, and is kept once");

    public static Message NotOneValue(string text) =>
        new(Codes.Variable, $"{Wording.Quote(text)} must have exactly one value");

    public static string BadRoleValue(string value, string wanted) => $"{Wording.Quote(value)} is not {wanted}";

    public static string RoleNameTaken(string name) => $"another role is named '{name}' too: set another 'name'";

    public static string RoleNotForEc2(string key, string ec2) =>
        $"an instance uses the role '{key}', which EC2 may not assume: add {ec2} to 'assumedBy'";

    public static string RolePolicyTooLong(int policy, int mostPolicyCharacters) =>
        $"the policy has {policy} characters, and IAM allows {mostPolicyCharacters}: shorten it";

    public static string StatementIncomplete(string key, string what) =>
        $"the statement {Wording.Quote(key)} has no {what}: give at least one";
}
