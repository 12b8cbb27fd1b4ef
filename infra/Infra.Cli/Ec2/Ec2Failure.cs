using Amazon.Runtime;

namespace Infra.Cli.Ec2;

/// <summary>Turns a failure of the AWS SDK, which has retried by then, into its cause and fix.</summary>
internal static class Ec2Failure
{
    public static bool IsDenied(AmazonServiceException problem) =>
        problem.ErrorCode is "UnauthorizedOperation" or "AccessDenied";

    /// <summary>The message, or null for an exception that is a bug of ours.</summary>
    public static string? Explain(Exception problem, string? region) =>
        problem switch
        {
            AmazonServiceException { ErrorCode: "RequestExpired" or "ExpiredToken" or "ExpiredTokenException" } =>
                "the credentials have expired, or the clock is wrong: sign in again",
            AmazonServiceException
            {
                ErrorCode: "AuthFailure" or "InvalidClientTokenId" or "SignatureDoesNotMatch" or "OptInRequired"
            } => $"AWS does not accept the credentials in {region ?? "this region"}: check AWS_PROFILE or the "
                + "keys, and the region",
            AmazonServiceException refusal when IsDenied(refusal) =>
                "the credentials lack the permission: allow ec2:DescribeSecurityGroups, "
                    + "ec2:DescribeSecurityGroupRules, "
                    + "ec2:DescribeVpcs, ec2:DescribeSubnets, "
                    + "ec2:DescribeManagedPrefixLists, ec2:GetManagedPrefixListEntries and "
                    + "ec2:DescribeNetworkInterfaces",
            AmazonServiceException { ErrorCode: "RequestLimitExceeded" or "Throttling" } =>
                "EC2 throttled every attempt: try again in a minute, or raise AWS_MAX_ATTEMPTS",
            AmazonServiceException { ErrorCode: { Length: > 0 } code } =>
                $"EC2 answered {code} ({Reason(problem)}): try again",
            HttpRequestException
            or IOException
            or TimeoutException
            or OperationCanceledException
            or AmazonServiceException =>
                $"EC2 cannot be reached ({Reason(problem)}): check the network, the region and AWS_ENDPOINT_URL",
            AmazonClientException when problem.Message.Contains("RegionEndpoint", StringComparison.Ordinal) =>
                "no region is set: pass --region, or set 'aws:region' in the stack",
            ProcessAWSCredentialException => $"{Reason(problem)}: sign in again with the AWS CLI, version 2",
            AmazonClientException or ArgumentException or UriFormatException or InvalidDataException =>
                $"{Reason(problem)}: check the region, and sign in or set AWS_PROFILE",
            _ => null,
        };

    // The SDK lists each source of credentials that it tried on a line of its own.
    private static string Reason(Exception problem) =>
        Wording.Shorten(
            string.Join(
                    ' ',
                    problem
                        .Message.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                        .Where(line => !line.StartsWith("at ", StringComparison.Ordinal))
                )
                .TrimEnd('.', ':'),
            1500
        );
}
