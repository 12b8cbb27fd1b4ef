using Infra.Core.Model;
using Infra.Core.Spec;
using Moq;
using Pulumi;
using Pulumi.Aws.Vpc;
using Pulumi.Testing;
using Pulumi.Utilities;

namespace Infra.Components.Tests;

// A program and its test as they were written for release 0.3. Both must keep working.
public static class WebGroups
{
    public static SecurityGroupSet Create(Output<string> vpcId, Output<string> subnetRange)
    {
        var spec = new StackSpec(Deployment.Instance.StackName, ".");
        spec.Groups.Add(new GroupSpec("web") { Description = "Web servers" });
        foreach (int port in new[] { 80, 443 })
        {
            spec.Rules.Add(RuleSpec.Ingress("web", Service.Tcp(port), Peer.FromVariable("subnet")));
        }

        spec.Rules.Add(RuleSpec.Egress("web", Service.All, Peer.AnyIpv4) with { Description = "Anywhere" });
        var args = new SecurityGroupSetArgs(spec) { VpcId = vpcId };
        args.Variables["subnet"] = DeferredValue.Ipv4(subnetRange);
        return new SecurityGroupSet("groups", args);
    }
}

public class EarlierApiTests
{
    [Fact]
    public async Task Only_the_subnet_gets_in()
    {
        var mocks = new Mock<IMocks>();
        mocks
            .Setup(engine => engine.NewResourceAsync(It.IsAny<MockResourceArgs>()))
            .ReturnsAsync((MockResourceArgs resource) => ($"{resource.Name}-id", resource.Inputs));

        var resources = await Deployment.TestAsync(
            mocks.Object,
            new TestOptions { StackName = "dev", IsPreview = false },
            () =>
            {
                WebGroups.Create(Output.Create("vpc-0123abcd"), Output.Create("10.0.1.0/24"));
            }
        );

        var rules = resources.OfType<SecurityGroupIngressRule>();
        var ranges = await Task.WhenAll(rules.Select(rule => OutputUtilities.GetValueAsync(rule.CidrIpv4)));
        Assert.Equal(["10.0.1.0/24", "10.0.1.0/24"], ranges.AsEnumerable());
    }
}
