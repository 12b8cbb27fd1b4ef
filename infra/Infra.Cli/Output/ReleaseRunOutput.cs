using Infra.Terraform.Release;

namespace Infra.Cli.Output;

/// <summary>What <c>sgctl release</c> did to one root module.</summary>
internal sealed class ReleaseRunOutput(ReleaseResult run)
{
    private readonly string path = run.Folder.Path;

    private string Folders => string.Join(", ", run.Edited.DefaultIfEmpty(path));

    private string Kept =>
        $"The state from before is in {run.Backup}, which holds secrets: delete it when you are sure.";

    private string Summary =>
        run.Status switch
        {
            ReleaseStatus.NothingToRelease => $"{path} manages nothing that is left to release.",
            ReleaseStatus.AwaitsPlan =>
                $"No plan has checked the edits. Commit {Folders}, and before the run is applied, pipe the JSON of its "
                    + "plan to 'sgctl verify --terraform-plan -'."
                    + (run.Backup is null ? "" : " Apply nothing else until then: the groups are already out of the "
                        + $"state. {Kept}"),
            ReleaseStatus.FailedHalfway =>
                $"The code of {path} is edited, and its state may not be. The state from before is in {run.Backup}.",
            ReleaseStatus.Released when run.Backup is null =>
                $"The switched blocks are deleted, and the plan changes nothing. Commit {Folders}.",
            ReleaseStatus.Released =>
                $"{run.Folder.Program} has forgotten {Wording.Count(run.Forgotten, "resource")}, with no change in AWS "
                    + $"or in any output. Commit {Folders}. {Kept}",
            _ => $"The code and the state of {path} are as they were.",
        };

    public void WriteEdits(TextWriter text) =>
        text.WriteSection(
            $"The edits in {path}:",
            run.Diff == "" ? [] : run.Diff.TrimEnd().ReplaceLineEndings("\n").Replace('\t', ' ').Split('\n')
        );

    public void WriteText(TextWriter text)
    {
        GateOutput.WriteBlockers(text, $"{path} cannot let go yet:", run.Blockers);
        text.WriteSection(
            "sgctl cannot make these edits with certainty. Make any that are still missing by hand, and run this "
                + "again:",
            run.ByHand.Select(edit => $"  {edit}")
        );
        text.WriteLine(Wording.Printable(Summary));
    }

    public ReleaseJson Json =>
        new(
            path,
            run.Status == ReleaseStatus.Released,
            run.Diff,
            from edit in run.ByHand
            select new JsonFields(new PlaceJson(edit.Place), new EditJson(edit.Text)),
            BlockersJson.Of(run.Blockers).Blockers,
            run.Backup
        );
}
