namespace Infra.Deploy.Engine;

/// <summary>What a deployment is asked to do, beyond following the files.</summary>
/// <param name="Refreshes">Restores missing rules, and revokes the strays of exclusive groups.</param>
/// <param name="Destroys">Deletes all that the stack holds.</param>
internal readonly record struct DeployMode(bool Refreshes = false, bool Destroys = false);
