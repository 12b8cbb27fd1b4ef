namespace Infra.Core.Model;

/// <summary>What one rule allows. EC2 tells rules apart by exactly these values.</summary>
public sealed record Rule(string Group, Direction Direction, Service Service, Peer Peer)
{
    public override string ToString() => $"{Group} {Direction.Name()} {Service} {Direction.Preposition()} {Peer}";
}
