namespace Infra.Core.Tests.Planning.Extras;

public class PrefixListTests
{
    private const string Rules = Head + "a,in,tcp,22;23,${Office_prefix_list_id}";

    [Fact]
    public void A_list_is_planned_from_ranges_and_variables_and_named_in_rules_by_its_variable()
    {
        var result = Stack(
            "variables: {v: [10.2.0.0/16, 10.1.0.0/16]}\nprefixLists: {office: [\"${v}\", 10.0.0.0/16]}",
            Rules
        );
        var list = Assert.Single(result.Valid().PrefixLists);
        Assert.Equal(("office-dev", "IPv4", 3), (list.Name, list.AddressFamily, list.MaxEntries));
        Assert.Equal(["10.0.0.0/16", "10.1.0.0/16", "10.2.0.0/16"], list.Entries.Select(entry => entry.Cidr));
        Assert.Contains("a-ingress-tcp-22-@office_prefix_list_id", result.Names());
    }

    [Fact]
    public void The_quota_counts_the_maximum_entries() =>
        Stack("prefixLists: {office: {entries: [10.0.0.0/8], maxEntries: 31}}", Rules).Fails("SG028", 2, "62 IPv4");

    [Theory]
    [InlineData("[]", "SG301", "no entries")]
    [InlineData("[10.0.0.0/8, \"::/0\"]", "SG301", "mixes")]
    [InlineData("{entries: [10.0.0.0/8, 11.0.0.0/8], maxEntries: 1}", "SG301", "raise it")]
    [InlineData("[10.0.0.1/8]", "SG018", "host bits")]
    public void A_bad_list_is_an_error(string list, string code, string fix) =>
        Stack($"prefixLists: {{l: {list}}}").Fails(code, 2, fix);
}
