using Amazon.Runtime;
using Amazon.SecurityToken.Model;

namespace Infra.Cli.Ec2;

/// <summary>The credentials of a role, which is assumed anew before they expire.</summary>
internal sealed class RenewedCredentials(Func<Credentials> assume) : AWSCredentials
{
    private static readonly TimeSpan Margin = TimeSpan.FromMinutes(5);
    private readonly Lock turn = new();
    private Credentials? current;

    public override ImmutableCredentials GetCredentials()
    {
        lock (turn)
        {
            if (current is null || current.Expiration?.ToUniversalTime() < DateTime.UtcNow + Margin)
            {
                current = assume();
            }

            return current.GetCredentials();
        }
    }
}
