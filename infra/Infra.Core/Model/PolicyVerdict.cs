namespace Infra.Core.Model;

/// <summary>What a policy row comes to.</summary>
public enum PolicyVerdict
{
    Holds,
    Broken,
    CannotTell,
    MatchesNothing,
}
