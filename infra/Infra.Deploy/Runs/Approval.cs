using Infra.Stacks.Live;
using Infra.Stacks.Programs;

namespace Infra.Deploy.Runs;

/// <summary>Who says yes to a deployment.</summary>
/// <param name="User">The person to ask, if it comes to that.</param>
internal sealed record Approval(IUser User)
{
    /// <summary>Nothing is to be written.</summary>
    public bool IsDryRun { get; init; }

    /// <summary>Yes was said beforehand, to whatever comes.</summary>
    public bool IsUnattended { get; init; }

    /// <summary>The digest of the deployment that someone has seen, and said yes to.</summary>
    public string? Expected { get; init; }

    public bool AsksAPerson => !IsUnattended && Expected is null;

    public bool Confirm(string question) => !AsksAPerson || User.Confirm(question);

    public Blocker? Mismatch(string digest) =>
        (Expected ?? digest) == digest
            ? null
            : new Blocker(
                BlockerKind.Digest,
                null,
                $"this is not the deployment that was reviewed: its digest is {digest}, not {Expected}",
                "deploy the files that were reviewed, with no other commit or edit. Or have this change reviewed, and "
                    + "pass its digest to --expect"
            );

    /// <summary>With <c>--yes</c> alone, no person judges a possible false alarm. So each one blocks.</summary>
    public PreparedDeployment BlockIfUnattended(PreparedDeployment prepared, string digest)
    {
        string look = $"If it is meant, deploy without --yes and answer the question, or with --expect {digest}";
        var alarms = prepared.Gate.UnattendedBlockers.Select(one => one with { Fix = $"{one.Fix}. {look}" });
        return IsUnattended && Expected is null
            ? prepared with { OtherBlockers = [.. prepared.OtherBlockers, .. alarms] }
            : prepared;
    }
}
