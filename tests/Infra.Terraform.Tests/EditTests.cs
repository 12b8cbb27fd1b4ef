using System.Text;
using Infra.Stacks.Writing;
using Infra.Terraform.Hcl;
using Infra.Terraform.Release;
using Infra.Terraform.State;

namespace Infra.Terraform.Tests;

/// <summary>
/// The edits of <c>release</c>, with no Terraform. The code before is in <c>fixtures/terraform</c>. Its state, and each
/// file that changes as it is afterwards, are in <c>fixtures/edits</c>.
/// </summary>
public class EditTests
{
    /// <param name="name">The fixture.</param>
    /// <param name="staying">Parts of the addresses of the groups that are not adopted.</param>
    [Theory]
    [InlineData("references", "batch zone[0] service[\"b\"]")]
    [InlineData("one-instance-of-a-module", "worker")]
    [InlineData("module-used-twice", "module.two")]
    [InlineData("module-with-known-switches", "none")]
    [InlineData("module-that-cannot-be-edited", "none")]
    public void The_code_is_edited_as_the_fixture_shows(string name, string staying)
    {
        byte[] saved = File.ReadAllBytes(Checkout.Fixture($"edits/{name}/state.json"));
        var state = TerraformState.Read(saved, "state", new());
        var keys = state
            .Groups.Where(group => !staying.Split(' ').Any(group.Address.Contains))
            .ToDictionary(group => group.GroupId, group => string.Join('-', group.Steps.Select(step => step.Name)));
        var files = new FileChanges(Checkout.Fixture($"terraform/{name}"));
        var edits = new ReleaseEdits(new TerraformCode(files), state, keys);
        edits.Stage(state.Resources.FindAll(resource => keys.ContainsKey(resource.GroupId)), _ => null);

        string after = $"tests/fixtures/edits/{name}/after";
        var texts = files.Paths.ToDictionary(path => path, path => Encoding.UTF8.GetString(files.Read(path, 1 << 20)));
        texts["by-hand.txt"] = string.Concat(edits.ByHand.Select(edit => $"{edit}\n"));
        Assert.All(texts, file => ManualPage.Is($"{after}/{file.Key}", file.Value));
        Assert.Equal(texts.Count, Directory.GetFiles(Checkout.At(after), "*", SearchOption.AllDirectories).Length);
    }
}
