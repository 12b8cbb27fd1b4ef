using Infra.Core.Planning;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Stacks.Programs;
using Infra.Stacks.Review;

namespace Infra.Stacks.Live;

/// <summary>A stack whose files were removed, with what EC2 still has of it.</summary>
internal sealed record FormerStack(RepositoryStack Stack, List<Difference> Left);

/// <summary>Finds the groups of stacks that were removed from the repository and never destroyed.</summary>
/// <param name="selection">The stacks that are verified. A former one counts if it would be among them.</param>
/// <param name="readEc2">Reads EC2 as a stack would.</param>
/// <param name="diagnostics">Is warned of what cannot be told.</param>
internal sealed class FormerStacks(
    StackSelection selection,
    Func<ProviderSpec, ILiveSource> readEc2,
    DiagnosticBag diagnostics
)
{
    public List<FormerStack> Find(Surroundings surroundings)
    {
        if (GitRevision.IsShallow(selection.Folder, surroundings))
        {
            CannotTell("stacks were removed and left their groups", "this clone lacks its history: fetch all of it");
        }

        var (found, seen) = (new List<FormerStack>(), selection.Repository.Names.ToHashSet());
        foreach (string commit in GitRevision.DeletingStacks(selection.Folder, surroundings) ?? [])
        {
            using var before = GitRevision.Find(selection.Folder, $"{commit}^", surroundings);
            var stacks = before is null ? [] : selection.In(before.Stacks(selection.Folder, _ => FilesOnly.Source));
            foreach (var stack in stacks.Where(stack => seen.Add(stack.Name)))
            {
                if (LeftOf(stack, commit[..7]) is [_, ..] left)
                {
                    found.Add(new(stack, left));
                }
            }
        }

        return found;
    }

    private List<Difference> LeftOf(RepositoryStack stack, string commit)
    {
        string question = $"{stack.Name}, which was removed in {commit}, has left its groups";
        if (stack.Plan is not { MayHaveMore: false } plan)
        {
            CannotTell(question, "its files alone do not give them: look in Pulumi");
            return [];
        }

        try
        {
            var live = readEc2(plan.Spec.Loaded.Provider);
            string fix = $"restore its files from {commit}^, and run 'sgctl deploy --destroy --stack {plan.Stack}'";
            return
            [
                .. from own in plan.OwnGroups
                from one in live.Groups().Where(one => GroupOwners.Is(plan.Spec, own, one, live))
                where !one.IsDefault && GroupOwners.Of(one, selection.Repository, live) is null
                let message = $"the stack was removed, and its group {Wording.Quote(one.Name)} is still there: {fix}"
                select new Difference(DifferenceKind.Stray, own.Key, true, message) { LiveId = one.Id },
            ];
        }
        catch (InputException problem)
        {
            CannotTell(question, problem.Message);
            return [];
        }
    }

    private void CannotTell(string question, string why) =>
        diagnostics.Warn(Codes.OtherStack, null, $"sgctl cannot tell whether {question}, since {why}");
}
