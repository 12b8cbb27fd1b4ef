using Infra.Stacks.Live;
using Infra.Terraform.State;

namespace Infra.Terraform.Release;

/// <summary>How far a release got.</summary>
internal enum ReleaseStatus
{
    /// <summary>The state has nothing that is to be released.</summary>
    NothingToRelease,

    /// <summary>The edits were shown, and none was made.</summary>
    DryRun,

    /// <summary>It could not go on. The code and the state are as they were.</summary>
    Stopped,

    /// <summary>The edits are written, and no plan has checked them.</summary>
    AwaitsPlan,

    /// <summary>The edits are written, and Terraform failed while it changed the state.</summary>
    FailedHalfway,

    Released,
}

/// <summary>What became of one root module.</summary>
internal sealed record ReleaseResult(TerraformFolder Folder, ReleaseStatus Status)
{
    public string Diff { get; init; } = "";

    /// <summary>The folders with edited files, as the user would name them.</summary>
    public List<string> Edited { get; init; } = [];

    /// <summary>The edits that are left to the user.</summary>
    public List<HandEdit> ByHand { get; init; } = [];

    public List<Blocker> Blockers { get; init; } = [];

    /// <summary>The file with the state from before, once that may have changed.</summary>
    public string? Backup { get; init; }

    /// <summary>How many resources have left the state.</summary>
    public int Forgotten { get; init; }

    /// <summary>Whether all that was asked for is done. Of a dry run, whether sgctl can make every edit.</summary>
    public bool IsDone => Status is not (ReleaseStatus.Stopped or ReleaseStatus.FailedHalfway) && ByHand.Count == 0;
}
