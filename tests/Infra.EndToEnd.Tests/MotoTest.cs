using System.Runtime.CompilerServices;
using Amazon.EC2;
using Amazon.EC2.Model;

namespace Infra.EndToEnd.Tests;

/// <summary>
/// A test that needs Terraform, its AWS provider and moto. It runs on request, since each Terraform command takes
/// seconds to load the provider. Where a tool is missing, it says how to get it.
/// </summary>
public sealed class MotoFactAttribute : FactAttribute
{
    // A plain test run prints a skipped test's name, and not the reason.
    public MotoFactAttribute(bool needsPulumi = false, bool needsProvider6 = false, [CallerMemberName] string test = "")
    {
        Skip = LongRun.IsOn
            ? (needsPulumi ? Engine.Missing : null)
                ?? TerraformModule.Missing
                ?? (needsProvider6 && !TerraformModule.HasProvider6 ? "Needs version 6 of the AWS provider." : null)
            : LongRun.HowTo;
        DisplayName = Skip is null ? null : $"{test}. {Skip}";
    }
}

/// <summary>
/// Gives each test an empty moto and a project of its own. Those with the trait <c>Again</c> are where OpenTofu or
/// version 6 of the provider differs, and run with these too.
/// </summary>
public abstract class MotoTest : IDisposable
{
    private readonly Moto moto = new();

    protected MotoTest() =>
        Ec2 = new AmazonEC2Client(
            "test",
            "test",
            new AmazonEC2Config { ServiceURL = moto.Endpoint, AuthenticationRegion = "us-east-1" }
        );

    protected TempFolder Project { get; } = TempFolder.Project();

    protected AmazonEC2Client Ec2 { get; }

    protected string Endpoint => moto.Endpoint;

    protected virtual Shell Shell => new(Project.Path, moto.Endpoint);

    public virtual void Dispose()
    {
        Ec2.Dispose();
        moto.Dispose();
        Project.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>
    /// An initialised root module in a folder of the project, with a fixture's files if one is named.
    /// </summary>
    protected TerraformModule Module(string folder, string fixture = null, string providerSettings = "")
    {
        if (fixture is not null)
        {
            Project.CopyFrom(Checkout.Fixture($"terraform/{fixture}"), folder);
        }

        var module = new TerraformModule(Project.At(folder), moto.Endpoint, providerSettings);
        module.Init();
        return module;
    }

    protected TerraformModule Export(TerraformModule module, string options = "--stack dev")
    {
        Shell.Sgctl($"export terraform {options} --out", module.Shell.Folder).Expect();
        return module;
    }

    /// <summary>The rules in EC2 by ID, as the fixtures list them, with groups by name.</summary>
    protected async Task<SortedDictionary<string, string>> LiveRules(Func<SecurityGroup, bool> filter = null)
    {
        var groups = (await Ec2.DescribeSecurityGroupsAsync()).SecurityGroups;
        var names = groups.ToDictionary(group => group.GroupId, group => group.GroupName);
        var request = new DescribeSecurityGroupRulesRequest
        {
            Filters = [new Filter("group-id", [.. groups.Where(filter ?? (_ => true)).Select(group => group.GroupId)])],
        };
        return new(
            (await Ec2.DescribeSecurityGroupRulesAsync(request)).SecurityGroupRules.ToDictionary(
                rule => rule.SecurityGroupRuleId,
                rule =>
                    Listing.Line(
                        names[rule.GroupId],
                        rule.IsEgress == true ? "egress" : "ingress",
                        rule.IpProtocol,
                        rule.IpProtocol == "-1" ? null : rule.FromPort,
                        rule.IpProtocol == "-1" ? null : rule.ToPort,
                        rule.CidrIpv4 ?? rule.CidrIpv6 ?? rule.PrefixListId ?? names[rule.ReferencedGroupInfo.GroupId]
                    )
            )
        );
    }
}
