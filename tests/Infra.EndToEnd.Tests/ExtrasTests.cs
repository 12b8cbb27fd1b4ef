using System.Text.Json.Nodes;
using Amazon.EC2.Model;

namespace Infra.EndToEnd.Tests;

public class ExtrasTests : MotoTest
{
    // The statements of the example in the docs, for Terraform to make its own policy from.
    private const string SamePolicy = """
        data "aws_iam_policy_document" "same" {
          statement {
            sid       = "NeverDelete"
            effect    = "Deny"
            actions   = ["s3:DeleteObject"]
            resources = ["*"]
          }
          statement {
            sid       = "ReadOwnFiles"
            actions   = ["s3:GetObject", "s3:GetObjectVersion"]
            resources = ["arn:aws:s3:::example-files/&{aws:userid}/*"]
            dynamic "condition" {
              for_each = [
                ["StringEquals", "aws:RequestedRegion", "us-east-1"],
                ["StringEquals", "aws:RequestedRegion", "us-west-2"],
                ["StringEquals", "s3:ExistingObjectTag/team", "web"], ["Bool", "aws:SecureTransport", "true"],
              ]
              content {
                test     = condition.value[0]
                variable = condition.value[1]
                values   = [condition.value[2]]
              }
            }
          }
        }
        output "policies" {
          value = [data.aws_iam_policy_document.same.json, aws_iam_role_policy.app.policy]
        }
        """;

    // The order of keys, and of the values in a list, means nothing to IAM.
    private static string Canonical(JsonNode node) =>
        node switch
        {
            JsonObject map =>
                $"{{{string.Join(',', Listing.Sorted(map.Select(entry => $"{entry.Key}:{Canonical(entry.Value)}")))}}}",
            JsonArray list => $"[{string.Join(',', Listing.Sorted(list.Select(Canonical)))}]",
            _ => $"{node}",
        };

    [MotoFact]
    public async Task The_example_deploys_and_a_new_volume_keeps_the_instance()
    {
        Project.CopyFrom(Checkout.At("docs/examples/extras"));
        var images = await Ec2.DescribeImagesAsync(new DescribeImagesRequest { Owners = ["amazon"] });
        Project.Replace(
            "Pulumi.dev.yaml",
            "ami-0123456789abcdef0",
            images.Images.First(image => image.RootDeviceType == "ebs").ImageId
        );
        Project.Write("out/same.tf", SamePolicy);
        var module = Export(Module("out"));
        module.Apply();

        var policies = JsonNode
            .Parse(module.Run("output", "-json", "policies"))
            .AsArray()
            .Select(json => Canonical(JsonNode.Parse($"{json}")))
            .ToList();
        Assert.Equal(policies[0], policies[1]);

        var list = (await Ec2.DescribeManagedPrefixListsAsync(new())).PrefixLists.Single(found =>
            found.PrefixListName == "office-dev"
        );
        var entries = await Ec2.GetManagedPrefixListEntriesAsync(new() { PrefixListId = list.PrefixListId });
        Assert.Equal(["198.51.100.0/24", "203.0.113.8/32"], entries.Entries.Select(entry => entry.Cidr).Order());
        Assert.Contains($"app-dev ingress tcp 22 22 {list.PrefixListId}", (await LiveRules()).Values);
        Shell.Sgctl("verify").Expect();

        var instance = (await Ec2.DescribeInstancesAsync()).Reservations.Single().Instances.Single();
        Assert.Equal("app-dev", instance.SecurityGroups.Single().GroupName);
        Assert.EndsWith("/app-dev", instance.IamInstanceProfile.Arn);

        Project.Replace(
            "Pulumi.dev.yaml",
            "      volumes:\n",
            "      volumes:\n        - { device: /dev/sdg, size: 5 }\n"
        );
        Assert.Equal(
            ["create aws_ebs_volume", "create aws_volume_attachment"],
            Export(module).Apply().Select(change => change.Split('.')[0])
        );
        var volumes = (await Ec2.DescribeVolumesAsync()).Volumes.FindAll(v =>
            v.Attachments?.Exists(a => a.InstanceId == instance.InstanceId) == true
        );
        Assert.Equal(
            [(5, true), (16, true), (20, true)],
            volumes.Select(volume => (volume.Size.Value, volume.Encrypted.Value)).Order()
        );
    }
}
