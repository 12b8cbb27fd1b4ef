using Infra.Operations.Programs;

namespace Infra.Operations.Deploying;

/// <summary>Who says yes to a deployment.</summary>
/// <param name="User">The person to ask, if it comes to that.</param>
internal sealed record Approval(IUser User)
{
    /// <summary>Nothing is to be written.</summary>
    public bool IsDryRun { get; init; }

    /// <summary>Yes was said beforehand, to whatever comes.</summary>
    public bool IsUnattended { get; init; }

    public bool Confirm(string question) => IsUnattended || User.Confirm(question);
}
