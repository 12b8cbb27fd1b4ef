namespace Infra.Core.Model;

/// <summary>Whether a rule lets traffic into a group's members, or out of them.</summary>
public enum Direction
{
    Ingress,
    Egress,
}

internal static class Directions
{
    public static string Name(this Direction direction) => direction == Direction.Ingress ? "ingress" : "egress";

    /// <summary>The word that stands before the peer.</summary>
    public static string Preposition(this Direction direction) => direction == Direction.Ingress ? "from" : "to";
}
