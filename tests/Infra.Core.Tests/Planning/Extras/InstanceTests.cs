namespace Infra.Core.Tests.Planning.Extras;

public class InstanceTests
{
    private static PlanResult Instance(string settings, string vpc = "") =>
        Stack($"instances: {{i: {{ami: ami-0123abcd, type: t3.micro, {settings}}}}}\ngroups: {{web: {{}}}}\n{vpc}");

    [Fact]
    public void Volumes_are_named_by_device_and_encrypted_by_default()
    {
        var instance = Instance("groups: Web, volumes: [{device: /dev/sdg, size: 2}, {device: /dev/sdf, size: 1}]")
            .Valid()
            .Instances[0];
        Assert.Equal(["i/dev/sdf", "i/dev/sdg"], instance.Inputs.Volumes.Select(instance.VolumeResource));
        Assert.All(instance.Inputs.Volumes, volume => Assert.Equal(("gp3", true), (volume.Type, volume.Encrypted)));
    }

    [Theory]
    [InlineData("groups: [wbe]", "", "did you mean 'web'?")]
    [InlineData("groups: []", "", "no groups")]
    [InlineData("groups: web, role: app", "", "no role")]
    [InlineData("groups: web", "vpc: {id: vpc-0123abcd}", "subnetId")]
    [InlineData("groups: web", "vpc: {cidr: 10.0.0.0/16}", "subnetCidr")]
    [InlineData("groups: web, subnetCidr: 10.1.0.0/24", "vpc: {cidr: 10.0.0.0/16}", "a part of 10.0.0.0/16")]
    [InlineData("groups: web, volumes: [{device: /dev/xvda, size: 1}]", "", "not a device")]
    [InlineData("groups: web, volumes: [{device: /dev/sdf, size: 1}, {device: /dev/xvdf, size: 1}]", "", "two volumes")]
    [InlineData("groups: web, volumes: [{device: /dev/sdf, size: 1, type: st1}]", "", "125 to")]
    [InlineData("groups: web, volumes: [{device: /dev/sdf, size: 9, type: io2}]", "", "needs 'iops'")]
    public void A_bad_instance_is_an_error(string settings, string vpc, string fix) =>
        Instance(settings, vpc).Fails("SG303", 2, fix);
}
