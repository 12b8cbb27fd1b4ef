namespace Infra.Core.Diagnostics;

/// <summary>The messages about the stack's settings.</summary>
internal static class SettingMessages
{
    public static Message OtherSignIn(string other) =>
        new(
            Codes.Account,
            $"sgctl does not sign in with 'aws:{other}', and might read another account than Pulumi "
                + "writes: name that one account in 'aws:allowedAccountIds', and give sgctl credentials for it"
        );

    public static Message ProviderSettingUnreadable(string message) =>
        new(Codes.Account, $"sgctl needs this setting to read the account that Pulumi writes, but {message}");

    public static Message UnknownStack(string stack, string fix) =>
        new(Codes.FileAccess, $"there is no stack {Wording.Quote(stack)}: " + fix);

    public static Message LockFileMissing(string fix) =>
        new(Codes.Lock, $"the stack has look-ups, and this file with their values is missing: {fix}");

    public static Message LockFileVersion(int version) =>
        new(
            Codes.Lock,
            $"this is not a lock file of version {version}: upgrade if a newer sgctl wrote it, or delete it "
                + "and run 'sgctl lock'"
        );

    public static Message LockOfOtherRegion(string region, string? otherRegion, string fix) =>
        new(Codes.Lock, $"these values are of {region}, and the stack is in {otherRegion}: {fix}");

    public static Message LookupNotLocked(string name, string path, string fix) =>
        new(
            Codes.Lock,
            $"the look-up {Wording.Quote(name)} is new or changed, and {path} has no values for it: {fix}"
        );

    public static Message NotAnAddressFamily(string family) =>
        new(Codes.PrefixList, $"{Wording.Quote(family)} is not an address family: write IPv4 or IPv6");

    public static Message PulumiChangesValue(string text, string change) =>
        new(Codes.ChangedByPulumi, $"Pulumi reads {Wording.Quote(text)} as {change}: write it in quotes, \"{text}\"");

    public static Message AllVariablesSecret(string swept) =>
        new(
            Codes.SecretName,
            $"one secret makes Pulumi mark all of 'variables' as secret, so the rules of "
                + $"{swept} are named by variable: move the secrets to 'secrets'. The other "
                + "rules then get new names, and 'sgctl verify --pulumi-preview' prints the commands that keep them"
        );

    public static Message SecretNamedByPosition(string name, int count) =>
        new(
            Codes.SecretName,
            $"the rules of this secret are named by its position in the list, so removing an earlier "
                + $"item makes 'pulumi up' collide: give it a variable of its own, or make '{name}' a "
                + $"map by name. Under the key \"{count}\" its rules keep their names"
        );

    public static Message SecretNotEncrypted(string name) =>
        new(
            Codes.SecretName,
            $"${{{name}}} is not encrypted: set it with 'pulumi config set --secret --path secrets.{name}'"
        );

    public static Message LookupMatchesEverything() =>
        new(Codes.Setting, "this would match everything: give a 'name', 'tags' or 'vpcId'");

    public static Message LookupOfTwoKinds() =>
        new(
            Codes.Setting,
            "a look-up asks for one thing: give one of prefixList, group, subnets, vpc, stack and terraformDir"
        );

    public static Message OutputWithoutSource() =>
        new(Codes.Setting, "'output' goes with 'stack' or 'terraformDir': remove it");

    public static Message ProjectMapNeedsValue() =>
        new(Codes.Setting, "in Pulumi.yaml a map must stand under 'value:': indent it below that key");

    public static Message ProjectWithoutName() =>
        new(Codes.Setting, "the project has no name: add 'name: security-groups'");

    public static Message SettingGivenTwice(string fullKey) =>
        new(Codes.Setting, $"'{fullKey}' is given twice: keep one");

    public static Message SettingWithoutDefault(string key) =>
        new(Codes.Setting, $"{Wording.Quote(key)} has no default, so Pulumi requires it: set it in the stack");

    public static Message VpcNeedsIdOrRange() =>
        new(
            Codes.Setting,
            "'vpc' needs either 'id', to use a VPC, or 'cidr', to create "
                + "one: give exactly one, or remove 'vpc' for the default VPC"
        );

    public static Message SettingsTooLarge(long total, int settingsBytes) =>
        new(
            Codes.SettingsSize,
            $"the settings take about {total} KiB, and on Linux Pulumi cannot start the program with "
                + $"more than {settingsBytes} KiB: move rules to 'ruleFiles', which renames "
                + "none, or split the stack"
        );

    public static Message OutsideConfig(string key) =>
        new(Codes.UnknownKey, $"{Wording.Quote(key)} would not be read: settings stand indented under 'config:'");

    public static Message WrongNamespace(string key, string prefix, string parts) =>
        new(Codes.UnknownKey, $"{Wording.Quote(key)} would not be read: write '{prefix}:{parts}'");

    public static Message EscUnreadable() =>
        new(
            Codes.HiddenValue,
            "sgctl cannot read ESC environments, and shows the stack "
                + "without their values: pass --config-json with the output of 'pulumi config "
                + "--json --show-secrets'"
        );

    public static Message SecretAsPlainText() =>
        new(
            Codes.HiddenValue,
            "this secret is used as plain text, and may show "
                + "in resource names: only a peer under 'secrets' stays secret"
        );

    public static Message SecretUnreadable(string name) =>
        new(
            Codes.HiddenValue,
            $"${{{name}}} is a secret, which sgctl cannot read, so its rules show the variable and their "
                + "peer is not checked: --config-json gives the value"
        );

    public static Message LookupIsAVariableToo(string key) =>
        new(Codes.Variable, $"${{{key}}} is defined twice: keep one");

    public static Message SecretIsNoPeer(string name) =>
        new(
            Codes.Variable,
            $"the secret ${{{name}}} is not one range or ID: set it to one such as 10.0.0.0/8, and use a "
                + "map of secrets for several"
        );

    public static Message VariableDefinedTwice(string name) =>
        new(Codes.Variable, $"${{{name}}} is defined twice: keep one");

    public static Message VariableWithoutValue(string name) =>
        new(Codes.Variable, $"{Wording.Quote(name)} has no value: give one, or [] for none");
}
