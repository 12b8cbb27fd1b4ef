using CsCheck;
using Infra.Terraform.State;

namespace Infra.Terraform.Tests;

public class TerraformNameTests
{
    // These labels are in users' state.
    [Theory]
    [InlineData("db-ingress-tcp-3306-web", "db-ingress-tcp-3306-web")]
    [InlineData("a-egress-all-0.0.0.0/0", "a-egress-all-0_0_0_0_0_a594bd2012")]
    public void Terraform_labels_are_pinned(string name, string label) =>
        Assert.Equal(label, TerraformNames.Label(name));

    [Fact]
    public void Different_names_never_share_a_label() =>
        Generated
            .Rules(Generated.AnyPeers)
            .Array[4000]
            .Check(10, rules =>
                Assert.Distinct(rules.Distinct().Select(ResourceNames.Of).Select(TerraformNames.Label))
            );

    [Theory]
    [InlineData("${a} %{b} $ {", "$${a} %%{b} $ {")]
    [InlineData("$${a}", "${\"$$\"}{a}")]
    public void The_export_keeps_text_from_becoming_a_template(string text, string exported) =>
        Assert.Equal(exported, TerraformNames.Literal(text));
}
