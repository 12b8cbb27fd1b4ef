namespace Infra.Core.Diagnostics;

/// <summary>The messages about reading EC2 and deploying.</summary>
internal static class LiveMessages
{
    public static Message CannotAssumeRole(string arn, string errorCode) =>
        new(
            Codes.Account,
            $"cannot assume {arn} of the stack's 'aws:assumeRoles' ({errorCode}): use the "
                + "credentials that Pulumi uses"
        );

    public static Message ForbiddenAccount(string account) =>
        new(
            Codes.Account,
            $"the credentials are for the account {account}, which the stack's 'aws:allowedAccountIds' or "
                + "'aws:forbiddenAccountIds' rule out: sign in to the stack's account"
        );

    public static Message NoSuchProfile(string name) =>
        new(
            Codes.Account,
            $"the stack's 'aws:profile' is {Wording.Quote(name)}, and this computer has no such profile "
                + "with credentials: add it with 'aws configure --profile', or use --live"
        );

    public static Message SavedOutputOfOtherAccount(string owners) =>
        new(
            Codes.Account,
            $"the saved output is of the account {owners}, where Pulumi does not deploy this "
                + "stack: save it again with the stack's credentials"
        );

    public static Message SeveralListsFit(string found, string name) =>
        new(
            Codes.Account,
            $"{found} are all named "
                + $"{Wording.Quote(name)}, and sgctl cannot tell which is this stack's: name its account in "
                + "'aws:allowedAccountIds'"
        );

    public static Message AnswerNotFromAws(string? requestUri) =>
        new(
            Codes.Ec2,
            $"the answer from {requestUri} is not AWS's, and may be a proxy's page or cut "
                + "off: check the network, HTTPS_PROXY and AWS_ENDPOINT_URL"
        );

    public static Message Ec2Stalled(string? requestUri, int patienceSeconds) =>
        new(
            Codes.Ec2,
            $"{requestUri} gave no answer in {patienceSeconds} seconds: check the network, "
                + "HTTPS_PROXY and AWS_ENDPOINT_URL"
        );

    public static Message Ec2Unreadable(string what, string message) =>
        new(Codes.Ec2, $"cannot read the {what}: {message}");

    public static Message LiveRuleWithoutPeer(string securityGroupRuleId) =>
        new(Codes.Ec2, $"EC2 gives no peer for {securityGroupRuleId}: check that rule in the console");

    public static Message PageRepeats() =>
        new(
            Codes.Ec2,
            "EC2 gave the same page twice, so its answer would never end: check HTTPS_PROXY and AWS_ENDPOINT_URL"
        );

    public static Message RulesMissingFromList(string count, string id, int otherCount) =>
        new(
            Codes.Ec2,
            $"EC2 shows {count} in {id}, and lists only {otherCount} of them: "
                + "someone may be changing the group, so try again"
        );

    public static Message SavedOutputDisagrees(object rule) =>
        new(
            Codes.Ec2,
            $"the saved groups have the rule '{rule}', and the saved rules "
                + "do not: save both again at the same time, with no filter"
        );

    public static Message SeveralVpcsFit(string several) =>
        new(
            Codes.Ec2,
            $"{several} all have the range and the name of this stack's VPC: change the Name tag of the others"
        );

    public static Message BackupFailed(string message) => new(Codes.FileAccess, $"cannot save the state: {message}");

    public static Message ListWeightUnknown(string id) =>
        new(
            Codes.Lock,
            $"EC2 does not say how many rules {id} counts as, so 'check' counts one: declare it in "
                + "'prefixLists', with 'id' and 'maxEntries'"
        );

    public static Message LookupFailed(string name, string query, string problem) =>
        new(Codes.Lock, $"the look-up '{name}' ({query}) {problem}");

    public static Message ExportOfOtherStack(string stack) =>
        new(Codes.NotImported, $"this is the export of another stack: run 'pulumi stack export --stack {stack}'");

    public static Message HalfALivePortRange(object protocol) =>
        new(Codes.Ports, $"a {protocol} rule has one port and not the other: save the file again");

    public static Message NotALiveProtocol(string protocolName) =>
        new(Codes.Protocol, $"{Wording.Quote(protocolName)} is not a protocol");

    public static Message PulumiTooOld(string required, string printed) =>
        new(
            Codes.Pulumi,
            $"the project needs Pulumi {required}, and this one is {Wording.Quote(printed)}: install a "
                + "version that fits"
        );

    public static Message OverQuotaWithForeign(string group, string total, int rulesPerGroup) =>
        new(
            Codes.QuotaDuringChange,
            $"'{group}' has {total} with its foreign ones, and the quota is "
                + $"{rulesPerGroup}: split the group, or set 'rulesPerGroup' to your account's quota"
        );

    public static Message PreviewLostSteps(string expected) =>
        new(
            Codes.Syntax,
            $"this preview has lost steps, so sgctl cannot tell what it does: give {expected}, unfiltered"
        );

    public static Message SavedOutputIsOnePage() =>
        new(
            Codes.Syntax,
            "this is one page of a longer answer: save it again with no --max-items, --max-results or --no-paginate"
        );

    public static Message ReleaseDeclined() =>
        new(Codes.Terraform, "nothing was changed: when you are ready, run this command again");

    public static Message PeerUnreadable(object peer) =>
        new(
            Codes.HiddenValue,
            $"sgctl cannot read {peer}, so it cannot tell which live rule this "
                + "is: pass --config-json with the output of 'pulumi config --json --show-secrets'"
        );

    public static Message VerifyLacksSettings() =>
        new(
            Codes.HiddenValue,
            "sgctl cannot read all of the stack's settings, so it cannot tell what is a stray: pass --config-json"
        );

    public static Message EntriesWithoutList() =>
        new(
            Codes.Usage,
            "these entries do not say which prefix list they are of: put its ID in the file's name, "
                + "as in pl-0123abcd.json"
        );

    public static Message SavedOutputIncomplete(string command) =>
        new(Codes.Usage, $"the saved output is not enough: add --live with that of 'aws ec2 describe-{command}'");

    public static Message WrongPreview(string problem) => new(Codes.Usage, $"this is a preview {problem}");

    public static string LookupFindsNothing(string region) => $"matches nothing in {region}: check it, and the account";

    public static string LookupFindsSeveral(string found) => "matches " + found + ": narrow it with 'tags' or 'vpcId'";

    public static string NoSuchOutput(string outputs) => $"has no value: the outputs are {outputs}";

    public static string OutputIsSecret() =>
        "is a secret, and the lock file is plain text: put the value under 'secrets' in its place";

    public static string OutputOfWrongKind() =>
        "holds something other than ranges, IDs and ports: name another output, or a part of it as OUTPUT.KEY";
}
