using System.Text.Json;

namespace Infra.Cli.Tests.Stacks;

/// <summary>Adopting a stray of a group that the stack has deployed itself.</summary>
public class StrayTests : Ec2Test
{
    private readonly FakeGroup api,
        store;

    public StrayTests()
    {
        Project.Stack("", Head + "api,egress,tcp,1,store,\nstore,ingress,tcp,1,api,");
        (api, store) = (Ec2.AddGroup("api-dev"), Ec2.AddGroup("store-dev"));
        Ec2.Groups[^1] = store with { Description = "Managed by Pulumi" };
        Ec2.AddRule(store, "tcp", 1, 1, api.Id);
        Ec2.AddRule(store, "tcp", 2, 2, api.Id);
    }

    [Fact]
    public void Only_the_stray_gets_a_row_and_it_names_its_peer_by_key()
    {
        Assert.Contains("could not see Pulumi's state", Sgctl($"adopt --group-id {store.Id}").Expect().Errors);
        Assert.Equal(["store,ingress,tcp,2,api,"], File.ReadAllLines(Project.At(Rules))[1..]);
    }

    [Fact]
    public void A_rule_that_Pulumi_holds_under_another_name_is_refused()
    {
        var resources = new[] { new { urn = "urn:pulumi:dev::p::t::store-ingress-tcp-2-@old", id = Ec2.Rules[^1].Id } };
        Project.Write("export.json", JsonSerializer.Serialize(new { deployment = new { resources } }));
        Refuses($"adopt --group-id {store.Id} --stack-export export.json", "SG102", "would delete it");
    }
}
