using Infra.Stacks.Programs;

namespace Infra.Deploy.Engine;

/// <summary>
/// Decides which of the user's variables reach Pulumi. Any flag can come from the environment, and one that changes
/// which steps run, or their order, would make the deployment differ from what the gate has passed.
/// </summary>
internal static class PulumiVariables
{
    public const string SkipCheckpoints = "PULUMI_SKIP_CHECKPOINTS",
        Passphrase = "PULUMI_CONFIG_PASSPHRASE",
        PassphraseFile = "PULUMI_CONFIG_PASSPHRASE_FILE",
        SecretsProvider = "PULUMI_OPTION_SECRETS_PROVIDER",
        LiveRules = "SGCTL_LIVE_RULES",
        PeerIds = "SGCTL_PEER_IDS";

    private const string Flag = "PULUMI_OPTION_";

    private static readonly string[] Harmful =
    [
        // It deletes an old rule though its successor has failed.
        "PULUMI_CONTINUE_ON_ERROR",
        // A kill would lose resources that no later run can find.
        SkipCheckpoints,
        // The preview would be another document, or would not know what the provider knows.
        "PULUMI_ENABLE_STREAMING_JSON_PREVIEW",
        "PULUMI_DISABLE_PROVIDER_PREVIEW",
        "PULUMI_DISABLE_VALIDATION",
        "PULUMI_ENABLE_LEGACY_DIFF",
        "PULUMI_ENABLE_LEGACY_REFRESH_DIFF",
        "PULUMI_RUN_PROGRAM",
        LiveRules,
        PeerIds,
    ];

    // These only add checks, say where things are kept, or change the pace and the log.
    private static readonly string[] HarmlessFlags =
    [
        "POLICY_PACK",
        "POLICY_PACK_CONFIG",
        "SECRETS_PROVIDER",
        "TEAMS",
        "PARALLEL",
        "MESSAGE",
        "EMOJI",
        "SUPPRESS_PERMALINK",
        "SUPPRESS_PROGRESS",
    ];

    public static List<string> Withheld(Surroundings surroundings) =>
        [
            .. surroundings
                .Variables.Keys.Where(name =>
                    name.StartsWith(Flag, StringComparison.Ordinal)
                        ? !HarmlessFlags.Contains(name[Flag.Length..])
                        : Harmful.Contains(name)
                )
                .Order(StringComparer.Ordinal),
        ];
}
