namespace Infra.Core.Diagnostics;

/// <summary>The messages about Terraform's states, plans and code.</summary>
internal static class TerraformMessages
{
    public static Message ResourceLeftOut(string address, string detail) =>
        new(Codes.Ignored, $"{address} is left out: " + detail);

    public static Message GroupsNotFound(string unseen, string detail) =>
        new(Codes.MissingGroup, $"{unseen} cannot be found{detail}: check the region and the account");

    public static Message MustLeaveState(string address, string detail) =>
        new(Codes.Surgery, $"{address} must leave the state, and " + detail + " the script, with no --out");

    public static Message NothingToMove() =>
        new(
            Codes.Surgery,
            "the plan creates no rule that exists, so there is nothing to move: plan the refactored configuration"
        );

    public static Message PlanFailed() => new(Codes.Surgery, "this plan failed: fix its errors, and plan again");

    public static Message ResourceExistsInPart(string address, string lacking) =>
        new(
            Codes.Surgery,
            $"{address} exists only in part, so it can be neither imported "
                + $"nor created: add {lacking} after the surgery"
        );

    public static Message ResourceIsNew(string address) =>
        new(Codes.Surgery, $"{address} does not exist yet: the next apply creates it");

    public static Message RuleLostInPlan(object rule) =>
        new(Codes.Surgery, $"'{rule}' exists, and no planned resource has it: add one, or revoke it");

    public static Message RuleWithTwoResources(string address, string owners, object rule) =>
        new(
            Codes.Surgery,
            $"{address} and {owners} both have '{rule}', and deleting either would revoke it: keep it in one"
        );

    public static Message CodeNotUtf8() => new(Codes.Syntax, "this is not UTF-8, as Terraform needs it: save it again");

    public static Message NotAState(string expected) =>
        new(Codes.Syntax, $"this is not a Terraform state of version 3 or 4: give {expected}");

    public static Message UnclosedBlock() =>
        new(Codes.Syntax, "a block is not closed: mend what 'terraform validate' reports");

    public static Message NothingAdopted() =>
        new(Codes.Usage, "the stack has adopted nothing: run 'sgctl adopt --state FILE' first");
}
