namespace Infra.Core.Diagnostics;

/// <summary>The messages about the command line.</summary>
internal static class CommandMessages
{
    public static Message CredentialsInEsc() =>
        new(
            Codes.Account,
            "credentials in an ESC environment reach Pulumi alone, so sgctl may read another account: name the "
                + "stack's one account in 'aws:allowedAccountIds'"
        );

    public static Message WrongRegion(string? given, string stackRegion) =>
        new(
            Codes.Ec2,
            $"the region is {given}, but Pulumi deploys this stack to {stackRegion}: pass --region "
                + $"{stackRegion}, or "
                + "correct 'aws:region' in the stack"
        );

    public static Message NotParsed(string problem, string? example) =>
        new(
            Codes.Usage,
            $"{problem.TrimEnd('.')}; {(example is null ? "see 'sgctl --help'" : $"for example: {example}")}"
        );

    public static string NotAChoice(string option, string given, string[] choices) =>
        $"{option} takes {string.Join(" or ", choices)}, and not '{given}'"
        + (given == "json" ? ": for JSON, write --json" : "");

    public static Message LiveIsIdle(string needs) =>
        new(Codes.Ignored, $"--live is read only with {needs}: add that, or leave it out");

    public static Message NoTerraformFolder() =>
        new(Codes.FileAccess, "there is no such folder: give the one in which you run Terraform");

    public static Message ProjectFileExists() =>
        new(Codes.FileAccess, "this exists, so nothing was written: choose another folder");

    public static Message NoStackAtRevision(string stack, string label) =>
        new(
            Codes.NoEarlierStack,
            $"found no stack '{stack}' in this folder at {label}: if the project has moved, "
                + "compare its files with --against-rules"
        );

    public static Message NothingToConvert() => new(Codes.NoRules, "the file has no security group rules");

    public static Message OtherRegionLeft(
        string addresses,
        string region,
        string repeated,
        string root,
        string other
    ) =>
        new(
            Codes.NotAdopted,
            $"a stack has one region, so it leaves {addresses} in {region}: run sgctl "
                + $"adopt{repeated}{root} --stack {other} "
                + $"--region {region}"
        );

    public static Message StackOutputsUnreadable(string? target, string log) =>
        new(
            Codes.Pulumi,
            $"the outputs of {target} cannot be read ({log}): check the stack's name, and sign in"
        );

    public static Message NoTerraformState(string program) =>
        new(Codes.Terraform, $"{program} has no state here: check the folder, and select the workspace");

    public static Message TerraformFailed(string program, string command, string end) =>
        new(Codes.Terraform, $"'{program} {command}' {end} run this command again");

    public static Message DiffLacksSettings() =>
        new(
            Codes.HiddenValue,
            "sgctl cannot read all settings of both sides, so it cannot tell what "
                + "changes: compare the rule files with --rules and --against-rules"
        );

    public static Message LockLacksSettings() =>
        new(Codes.HiddenValue, "sgctl cannot read all settings, and so not all look-ups: pass --config-json");

    public static Message FinishNeedsState(string name) =>
        new(
            Codes.Usage,
            "--finish needs Pulumi's state: run "
                + $"'pulumi stack export --stack {name} | sgctl adopt --finish --stack {name}'"
        );

    public static Message Misuse(string problem, string example) =>
        new(Codes.Usage, $"{problem}; for example: {example}");

    public static Message NeitherRevisionNorStack(string name) =>
        new(
            Codes.Usage,
            $"{Wording.Quote(name)} is neither a git revision here nor a stack: check the name, or fetch it first"
        );

    public static Message NoEqualsSign(string text, string form) =>
        new(Codes.Usage, $"{Wording.Quote(text)} has no '=': write {form}");

    public static Message NoOneToAsk() =>
        new(Codes.Usage, "there is no one to ask, so nothing was done: run this again with --yes");

    public static Message NoProjectHere(string detail) =>
        new(
            Codes.Usage,
            "there is no project in this folder or above it: run 'sgctl init DIR', and then this "
                + "command in DIR or with --project DIR"
                + detail
        );

    public static Message NoProjectThere(string given) =>
        new(Codes.Usage, $"there is no Pulumi.yaml in {Wording.Quote(given)}: give the project's folder");

    public static Message NothingToRelease() =>
        new(Codes.Usage, "the stack has adopted nothing: run 'sgctl adopt --terraform-dir DIR --apply' first");

    public static Message OpenQuestion() => new(Codes.Usage, "a question is open, so nothing was written");

    public static Message OptionsNeedRules() =>
        new(
            Codes.Usage,
            "--var, --rules-per-group, --column, --set, --where and --select go with --rules: set a stack's "
                + "in its file"
        );

    public static Message RulesWithProject() =>
        new(Codes.Usage, "--rules reads files with no project: leave out --project and --config-json");

    public static Message TwoFieldsForOneColumn(string key) =>
        new(Codes.Usage, $"--column gives {Wording.Quote(key)} two fields: keep one");

    public static Message TwoStandardInputs() =>
        new(Codes.Usage, "only one file can be '-': save the others, and give their names");

    public static Message WhichStack(string detail) => new(Codes.Usage, $"which stack? Add --stack {detail}");

    public static string ApplyWithOtherMode() => "--apply goes with neither --dry-run nor --finish, and --yes needs it";

    public static string CutNeedsLogs() => "--fail-on cut needs evidence: add --flow-logs PATH";

    public static string FlowLogsOfTwoStacks() =>
        "flow logs are of one stack's groups: compare it with a revision or with rule files";

    public static string NoFolder() => "name a folder";

    public static string NothingToAdopt() =>
        "give --terraform-dir, --state or --group-id to adopt, or --finish with --stack-export to end a cutover";

    public static string OneSideToCompare() => "give exactly one of --against, --against-stack and --against-rules";

    public static string ReportExtension() => "the file's name must end in .html or .md";

    public static string RevisionAndStack(string name) =>
        $"{Wording.Quote(name)} is both a git revision and a stack: write --against-stack {name} for "
        + $"the stack, or --against {name}~0 for the revision";

    public static string TwoKeysForOneId(string key) => $"{key} cannot have two keys";

    public static string TwoThingsToVerify() => "give --pulumi-preview or --terraform-plan, and not both";
}
