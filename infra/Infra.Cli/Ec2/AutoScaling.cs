using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Amazon;
using Amazon.EC2.Model;
using Amazon.Runtime;
using Amazon.Runtime.Signing;

namespace Infra.Cli.Ec2;

/// <summary>Reads two lists of Auto Scaling. That is too little for a package of the SDK.</summary>
internal sealed class AutoScaling(AwsSession session)
{
    /// <summary>The IDs or names of the groups of each launch configuration.</summary>
    public List<(string Name, string Group)> LaunchConfigurations() =>
        [
            .. from configuration in Members("LaunchConfigurations")
            from name in Named(configuration, "SecurityGroups").Elements()
            select (Text(configuration, "LaunchConfigurationName"), name.Value),
        ];

    /// <summary>The versions of launch templates that Auto Scaling groups start from.</summary>
    public List<(string Group, string TemplateId, string Version)> TemplateVersions() =>
        [
            .. from scaled in Members("AutoScalingGroups")
            from part in scaled.Elements()
            where part.Name.LocalName != "Instances"
            from template in part.DescendantsAndSelf()
            let id = Text(template, "LaunchTemplateId")
            where id != ""
            select (Text(scaled, "AutoScalingGroupName"), id, Text(template, "Version")),
        ];

    private static IEnumerable<XElement> Named(XElement parent, string name) =>
        parent.Elements().Where(child => child.Name.LocalName == name);

    private static string Text(XElement parent, string name) => Named(parent, name).FirstOrDefault()?.Value ?? "";

    private IEnumerable<XElement> Members(string list) =>
        Ec2Source.Pages(
            token => AskWithRetries($"Describe{list}", token),
            result => (Named(result, list).Elements().ToList(), Text(result, "NextToken"))
        );

    // As often as the SDK tries EC2, so AWS_MAX_ATTEMPTS holds here too.
    private async Task<XElement> AskWithRetries(string action, string? token)
    {
        for (int retries = 0; ; retries++)
        {
            try
            {
                return await Ask(action, token);
            }
            catch (AmazonServiceException problem) when (MayPass(problem) && retries < session.Ec2.Config.MaxErrorRetry)
            {
                await Task.Delay(TimeSpan.FromSeconds(Math.Min(Math.Pow(2, retries), 20) * Random.Shared.NextDouble()));
            }
        }
    }

    private static bool MayPass(AmazonServiceException problem) =>
        problem.ErrorCode is "Throttling" or "RequestLimitExceeded"
        || problem.StatusCode is HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError;

    private async Task<XElement> Ask(string action, string? token)
    {
        // Its address is EC2's with another first word, in every partition. An emulator has one address for both.
        string address = session.Ec2.DetermineServiceOperationEndpoint(new DescribeVpcsRequest()).URL;
        address = Regex.Replace(address, @"(?<=^https://)ec2(?=[.-])", "autoscaling");
        var region = RegionEndpoint.GetBySystemName(session.Region);
        using var client = new HttpClient(
            new SigV4SigningHandler(session.Signer, region, "autoscaling", CheckedAnswers.NewHandler())
        );
        string next = token is null ? "" : $"&NextToken={Uri.EscapeDataString(token)}";
        using var form = new StringContent(
            $"Action={action}&Version=2011-01-01&MaxRecords=100{next}",
            Encoding.UTF8,
            "application/x-www-form-urlencoded"
        );
        using var response = await client.PostAsync(new Uri(address), form);
        string body = await response.Content.ReadAsStringAsync();
        if (!response.IsSuccessStatusCode)
        {
            string code = Regex.Match(body, "<Code>(.*?)</Code>").Groups[1].Value;
            throw new AmazonServiceException($"status {(int)response.StatusCode} {code}".TrimEnd())
            {
                ErrorCode = code,
                StatusCode = response.StatusCode,
            };
        }

        return Named(XElement.Parse(body), $"{action}Result").FirstOrDefault()
            ?? throw new InvalidDataException("the answer is not that of Auto Scaling");
    }
}
