using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Infra.Terraform.State;

namespace Infra.Terraform.Tests;

public class ReleaseTests
{
    private const string Id = "sg-0000000a";

    /// <summary>A state of these addresses. The first is the adopted group, and all others depend on it.</summary>
    private static TerraformRelease Release(string addresses, string provider = "aws")
    {
        string[] all = addresses.Split(' ');
        var resources = all.Select(
            (address, i) =>
            {
                var last = Address.Steps(address)[^1];
                var instance = new
                {
                    index_key = last.QuotedKey is null ? null : JsonNode.Parse(last.QuotedKey),
                    attributes = new { id = i == 0 ? Id : $"sg-0000001{i}" },
                    dependencies = last.Kind == "aws_db" ? new[] { Address.Block(all[0]) } : [],
                };
                return new
                {
                    module = Address.Module(address),
                    type = last.Kind,
                    name = last.Name,
                    provider,
                    instances = new[] { instance },
                };
            }
        );
        var state = TerraformState.Read(
            JsonSerializer.SerializeToUtf8Bytes(new { version = 4, resources }),
            "state",
            new()
        );
        return new TerraformRelease(
            state,
            state.Resources.FindAll(resource => resource.GroupId == Id),
            new Dictionary<string, string> { [Id] = "web" }
        );
    }

    [Theory]
    [InlineData("aws_security_group.a", "aws_security_group.a", "Delete the block")]
    [InlineData("module.a.aws_security_group.g module.b.aws_security_group.g", "module.a", "holds nothing else")]
    [InlineData(
        "module.a.aws_security_group.g module.a.aws_db.d",
        "module.a.aws_security_group.g",
        "aws_db.d must stay"
    )]
    [InlineData("module.a.aws_security_group.g[0] module.a.aws_db.d", null, "Switch off")]
    [InlineData(
        "module.a.aws_security_group.g module.a.aws_db.d module.b.aws_security_group.g",
        null,
        "Keep module.a:"
    )]
    [InlineData("module.a[0].aws_security_group.g module.a[1].aws_security_group.g", null, "Take module.a[0] out")]
    [InlineData("aws_security_group.a[0] aws_security_group.a[1]", null, "Take aws_security_group.a[0] out")]
    public void The_method_keeps_everything_else(string addresses, string? removed, string edit)
    {
        var release = Release(addresses);
        Assert.Equal(removed ?? "", Regex.Match(release.Configuration ?? "", "from = (.*)").Groups[1].Value);
        Assert.Equal(removed is null, release.Script is not null);
        Assert.Contains(edit, release.Edits[^1]);
        Assert.Equal(
            addresses.Contains("aws_db"),
            release.Configuration?.Contains($"data \"aws_security_group\" \"web\" {{\n  id = \"{Id}\"") == true
        );
    }

    [Fact]
    public void OpenTofu_gets_no_removed_block_and_its_own_command()
    {
        var release = Release("aws_security_group.a", "provider[\"opentofu/aws\"]");
        Assert.Null(release.Configuration);
        Assert.Contains("${TF:-tofu}", release.Script);
    }

    [Fact]
    public void A_data_block_keeps_the_groups_provider() =>
        Assert.Contains(
            "provider = aws.dr",
            Release("aws_security_group.a aws_db.d", "provider[\"aws\"].dr").Configuration
        );
}
