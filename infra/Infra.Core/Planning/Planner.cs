using Infra.Core.Planning.Checks;
using Infra.Core.Planning.Extras;
using Infra.Core.Planning.Traffic;
using Infra.Core.Reading.Declaring;
using Infra.Core.Spec;

namespace Infra.Core.Planning;

/// <summary>Reads a stack's files, checks everything, and makes every decision.</summary>
public static class Planner
{
    /// <summary>Plans a stack, with all findings. Bad input gives diagnostics, and no exception.</summary>
    public static PlanResult Plan(StackSpec spec)
    {
        var result = Plan(spec, Findings.All);
        if (spec.Loaded.Provider.OldRoleSetting is not { } place)
        {
            return result;
        }

        // It stops only a deployment, so the commands that just read the files go on.
        var refusal = new Diagnostic(
            Codes.Setting,
            Severity.Error,
            "Pulumi.Aws 7 rejects 'aws:assumeRole': write 'aws:assumeRoles', with this map as the one item of a list",
            place
        );
        return new PlanResult(result.Draft, [refusal, .. result.Diagnostics]);
    }

    /// <summary>
    /// The errors that an output's value gives: a broken policy, or an open port under <c>failOn</c>. The components
    /// ask this when the value is known, before they create its rules.
    /// </summary>
    public static IReadOnlyList<Diagnostic> CheckOutput(StackSpec spec, string variable, string value)
    {
        bool mayFail = spec.AllPolicy.Count > 0 || spec.FailOn.Contains(Finding.Exposed);
        if (!mayFail || spec.DeferredVariables[variable] is not (PeerKind.Ipv4 or PeerKind.Ipv6))
        {
            return [];
        }

        // The parser's own message would show a secret.
        if (Peer.Find(value) is not { Addresses: not null } range)
        {
            string problem = $"the output ${{{variable}}} is not a range: give one such as 10.0.0.0/8";
            return [new(Codes.Variable, Severity.Error, problem, null)];
        }

        var outputs = new Dictionary<string, OutputValue> { [variable] = new(range) };
        var found = Plan(spec.With(spec.Loaded.Program with { Outputs = outputs }), []).Diagnostics;
        return [.. found.Where(one => one is { Severity: Severity.Error, Code: Codes.Policy or Codes.Exposed })];
    }

    /// <param name="spec">The stack.</param>
    /// <param name="findings">The findings to look for, besides those that the stack makes errors.</param>
    /// <param name="today">The day that <c>expires</c> is compared with. The default is today in UTC.</param>
    internal static PlanResult Plan(StackSpec spec, Finding[] findings, DateOnly? today = null)
    {
        var context = new PlanContext(DeclarationReader.Read(spec));
        var plan = Build(context);
        if (plan is not null && findings.Length + spec.FailOn.Count > 0)
        {
            var day = today ?? DateOnly.FromDateTime(DateTime.UtcNow);
            new Audit(plan, context.Diagnostics).Run([.. findings, .. spec.FailOn], day);
        }

        if (plan is not null && (findings.Length > 0 || spec.FailOn.Contains(Finding.NoEgress)))
        {
            CheckEgress(plan, context.Declared, context.Diagnostics);
        }

        if (plan is not null && spec.Neighbours is { } neighbours)
        {
            new NeighbourCheck(plan, neighbours, context.Diagnostics).Run(context.Declared.OtherNames);
        }

        if (plan is not null && spec is { IsForReview: true, Neighbours: not null })
        {
            LockCheck.Run(plan, context.Diagnostics);
        }

        if (plan is not null && context.Declared.Policy.Count > 0)
        {
            plan.Policy = new PolicyCheck(plan).Run(context.Declared.Policy, context.Diagnostics);
        }

        return JoinedSets.Of(spec, Result(plan, context), set => Plan(set, findings, today));
    }

    /// <summary>Plans what stands in the files, also where a finding would stop <c>pulumi up</c>.</summary>
    internal static PlanResult PlanWithoutFindings(StackSpec spec)
    {
        var context = new PlanContext(DeclarationReader.Read(spec));
        return JoinedSets.Of(spec, Result(Build(context), context), PlanWithoutFindings);
    }

    // Findings and policy are judged before this, on all rows.
    private static PlanResult Result(Plan? plan, PlanContext context)
    {
        var spec = context.Spec;
        if (plan is not null && !spec.IsForReview)
        {
            LockCheck.Run(plan, context.Diagnostics);
        }

        List<PlannedRule> waiting = spec.IsForReview ? [] : [.. plan?.Rules.Where(r => r.Rule.Peer.LacksId) ?? []];
        foreach (var rule in waiting.DistinctBy(rule => rule.Rule.Peer))
        {
            if (!spec.PeerIds.ContainsKey($"{rule.Rule.Peer.Remote}"))
            {
                context.Diagnostics.Error(
                    Codes.Lock,
                    rule.Location,
                    $"the lock file has no ID for {rule.Rule.Peer}: run 'sgctl lock --stack {spec.Stack}', and commit "
                        + "the file. If that group is not deployed yet, use 'sgctl deploy', which can wait for it"
                );
            }
        }

        return new PlanResult(waiting.Count == 0 ? plan : plan!.HoldingBack(waiting), context.Diagnostics.Condensed());
    }

    /// <summary>Gives null where a diagnostic is an error.</summary>
    private static Plan? Build(PlanContext context)
    {
        var (spec, diagnostics) = (context.Spec, context.Diagnostics);
        var declared = context.Declared;
        if (declared.IsAbandoned)
        {
            return null;
        }

        var groups = new GroupPlanner(context, declared).Plan();
        var rules = new RulePlanner(context, groups).Plan(declared.Rules);
        var heldBack = ImportPlanner.Claim(context, declared, rules);
        ImportPlanner.TakeOver(spec, rules);
        ImportPlanner.Waive(context.Imports, rules);
        OwnershipCheck.Run(context, groups);
        var roles = RolePlanner.Plan(context);
        var plan = new Plan(spec)
        {
            VpcTags = TagSet.Merge(context.StackTags, TagSet.Named(VpcName(spec))),
            Groups = groups,
            Rules = rules,
            HeldBack = heldBack,
            PolicyRows = declared.Policy,
            UsedVariables = context.Variables.Used,
            PrefixLists = PrefixListPlanner.Plan(context),
            Roles = roles,
            Instances = InstancePlanner.Plan(context, groups),
            RulesPerGroup = Math.Max(spec.RulesPerGroup, context.Imports.RulesPerGroup),
        };
        Quota.Check(plan, diagnostics);
        RuleCheck.Run(plan, diagnostics);
        if (spec.Vpc.Cidr is not null)
        {
            AwsText.CheckRoom(plan.VpcTags, spec.Loaded.Provider, spec.Loaded.Places.Of("tags"), diagnostics);
        }

        bool isEmpty = groups.Count + roles.Count + plan.PrefixLists.Count + spec.Loaded.Program.OtherSets.Count == 0;
        if (isEmpty && !diagnostics.HasErrors && !plan.MayHaveMore)
        {
            diagnostics.Error(Codes.EmptyStack, spec.Loaded.Places.File, WhyEmpty(spec.Loaded));
        }

        return diagnostics.HasErrors ? null : plan;
    }

    /// <summary>The Name tag of a VPC that the stack creates, by which <c>sgctl verify</c> finds it.</summary>
    internal static string VpcName(StackSpec spec) => spec.Loaded.VpcName ?? $"security-groups-{spec.Stack}";

    private static string WhyEmpty(LoadedSettings settings) =>
        settings.GotNoValues
            ? "Pulumi gave the program none of this file's settings, as under the mocks of Deployment.TestAsync: run "
                + "the test with StackTest.RunAsync, which reads them"
            : "the stack declares nothing, and deploying it would delete all that it has: add 'ruleFiles' or "
                + "'groups', or use 'pulumi destroy' if that is meant";

    private static void CheckEgress(Plan plan, Declarations declared, DiagnosticBag diagnostics)
    {
        var withEgress = new HashSet<string>(declared.WithUnreadRows);
        withEgress.UnionWith(
            plan.Rules.Where(rule =>
                    rule.Rule.Direction == Direction.Egress || rule.Spec.Waivers.ContainsKey(Finding.NoEgress)
                )
                .Select(rule => rule.Rule.Group)
        );

        // Emptying the default group is common advice, and an adopted group is as its owners left it.
        var without = plan
            .OwnGroups.Where(own => !withEgress.Contains(own.Key) && own is { IsDefault: false, IsPending: false })
            .ToList();
        if (
            without.Count > 0
            && !declared.IsPartial
            && !plan.HasUnseenCode
            && plan.Spec.Loaded.Problems.All(problem => problem.Severity != Severity.Error)
        )
        {
            diagnostics.Add(
                new Diagnostic(
                    Codes.NoEgress,
                    plan.Spec.FailOn.Contains(Finding.NoEgress) ? Severity.Error : Severity.Warning,
                    $"{Wording.List(without.Select(group => $"'{group.Key}'"), 20)} "
                        + $"{(without.Count == 1 ? "has" : "have")} no egress rule, and none is implied: members can "
                        + "reply, but cannot start a connection. Add an egress rule if they must, or write 'no-egress: "
                        + "REASON' under 'waive' in one of the group's rows",
                    without[0].Location
                )
            );
        }
    }
}
