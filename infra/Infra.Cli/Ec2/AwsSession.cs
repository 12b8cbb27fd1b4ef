using Amazon;
using Amazon.EC2;
using Amazon.Runtime;
using Amazon.Runtime.CredentialManagement;
using Amazon.Runtime.Credentials;
using Amazon.SecurityToken;
using Amazon.SecurityToken.Model;
using Infra.Core.Spec;
using Infra.Stacks.Programs;
using Infra.Stacks.Writing;

namespace Infra.Cli.Ec2;

/// <summary>
/// Signs in as the stack's provider does: with its profile, through its roles, into an allowed account.
/// </summary>
internal sealed class AwsSession(ProviderSpec provider, string? region, Surroundings surroundings)
{
    private AWSCredentials? credentials;
    private string? account;

    public string? Region { get; private set; } = region;

    public TextWriter Log => surroundings.Log;

    public AmazonEC2Client Ec2 => field ??= Connect();

    public AWSCredentials Signer =>
        credentials ?? DefaultAWSCredentialsIdentityResolver.GetCredentials(Ec2.Config);

    private AmazonEC2Client Connect()
    {
        if (provider.Obstacle is { } obstacle)
        {
            throw obstacle;
        }

        credentials = provider.Profile is { } name ? Profile(name) : Default();
        foreach (var role in provider.Roles)
        {
            var source = credentials;
            credentials = new RenewedCredentials(() => Assume(role, source));

            // A role that cannot be assumed is reported here, and not as a failure of EC2.
            credentials.GetCredentials();
        }

        if (provider.AllowedAccounts.Count + provider.ForbiddenAccounts.Count > 0 && !provider.Allows(Account()))
        {
            throw new InputException(
                Codes.Account,
                $"the credentials are for the account {Account()}, which the stack's 'aws:allowedAccountIds' or "
                    + "'aws:forbiddenAccountIds' rule out: sign in to the stack's account"
            );
        }

        var config = Configure(new AmazonEC2Config());
        var client = credentials is null ? new AmazonEC2Client(config) : new AmazonEC2Client(credentials, config);
        Region ??= client.Config.RegionEndpoint?.SystemName;
        return client;
    }

    public string Account()
    {
        if (account is null)
        {
            using var sts = Sts(credentials);
            account = sts.GetCallerIdentityAsync(new()).GetAwaiter().GetResult().Account;
        }

        return account ?? throw new InvalidDataException("STS named no account");
    }

    private AWSCredentials Profile(string name)
    {
        var profiles = new CredentialProfileStoreChain();
        AWSCredentials? found = null;
        if (profiles.TryGetProfile(name, out var profile))
        {
            Region ??= profile.Region?.SystemName;
            found = ThroughAwsCli(profile) ?? (profiles.TryGetAWSCredentials(name, out var own) ? own : null);
        }

        return found ?? throw new InputException(
            Codes.Account,
            $"the stack's 'aws:profile' is {Wording.Quote(name)}, and this computer has no such profile with "
                + "credentials: add it with 'aws configure --profile', or use --live"
        );
    }

    // The SDK reads the variables of the process by itself. A session within a process may have others.
    private string? Differing(string name) =>
        surroundings.Variable(name) is { } value && value != Environment.GetEnvironmentVariable(name) ? value : null;

    /// <summary>Null leaves the search to the SDK.</summary>
    private AWSCredentials? Default()
    {
        string? key = surroundings.Variable("AWS_ACCESS_KEY_ID");
        if (key is not null && (Differing("AWS_ENDPOINT_URL") ?? Differing("AWS_ACCESS_KEY_ID")) is not null)
        {
            return new BasicAWSCredentials(key, surroundings.Variable("AWS_SECRET_ACCESS_KEY"));
        }

        string name = surroundings.Variable("AWS_PROFILE") ?? "default";
        bool hasKeys = (key ?? surroundings.Variable("AWS_WEB_IDENTITY_TOKEN_FILE")) is not null;
        return !hasKeys && new CredentialProfileStoreChain().TryGetProfile(name, out var profile)
            ? ThroughAwsCli(profile)
            : null;
    }

    // The AWS CLI keeps the sessions of 'aws login' and of MFA. The SDK can use neither by itself.
    private static ProcessAWSCredentials? ThroughAwsCli(CredentialProfile profile)
    {
        string name = OperatingSystem.IsWindows() ? $"\"{profile.Name}\"" : Shell.Quote(profile.Name);
        return (profile.Options.LoginSession ?? profile.Options.MfaSerial) is null
            ? null
            : new ProcessAWSCredentials($"aws configure export-credentials --profile {name}");
    }

    private Credentials Assume(AssumedRole role, AWSCredentials? source)
    {
        using var sts = Sts(source);
        var request = new AssumeRoleRequest
        {
            RoleArn = role.Arn,
            RoleSessionName = role.SessionName ?? "sgctl",
            ExternalId = role.ExternalId,
            SourceIdentity = role.SourceIdentity,
            Tags =
                role.Tags.Count == 0
                    ? null
                    : [.. role.Tags.Select(tag => new Tag { Key = tag.Key, Value = tag.Value })],
        };
        try
        {
            return sts.AssumeRoleAsync(request).GetAwaiter().GetResult().Credentials
                ?? throw new InvalidDataException("STS gave no credentials");
        }
        catch (AmazonServiceException problem) when (problem.ErrorCode is "AccessDenied" or "ValidationError")
        {
            throw new InputException(
                Codes.Account,
                $"cannot assume {role.Arn} of the stack's 'aws:assumeRoles' ({problem.ErrorCode}): use the "
                    + "credentials that Pulumi uses"
            );
        }
    }

    private AmazonSecurityTokenServiceClient Sts(AWSCredentials? signer)
    {
        var config = Configure(new AmazonSecurityTokenServiceConfig());
        return signer is null ? new(config) : new(signer, config);
    }

    private T Configure<T>(T config)
        where T : ClientConfig
    {
        config.Timeout = TimeSpan.FromSeconds(60);
        config.HttpClientFactory = new CheckedAnswers();
        if (Region is not null)
        {
            config.RegionEndpoint = RegionEndpoint.GetBySystemName(Region);

            // With AWS_ENDPOINT_URL the SDK would sign for its default region.
            config.AuthenticationRegion = Region;
        }

        if (Differing("AWS_ENDPOINT_URL") is { } address)
        {
            config.ServiceURL = address;
        }

        return config;
    }
}
