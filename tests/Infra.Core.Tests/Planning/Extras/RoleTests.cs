using System.Text.Json.Nodes;

namespace Infra.Core.Tests.Planning.Extras;

public class RoleTests
{
    private static PlanResult Role(string statements) => Stack($"roles: {{app: {{statements: {{{statements}}}}}}}");

    [Fact]
    public void Conditions_merge_and_an_empty_list_gives_none() =>
        Assert.Equal(
            JsonNode
                .Parse(
                    """
                    {"Version": "2012-10-17", "Statement": [
                      {"Sid": "NoDelete", "Effect": "Deny", "Action": "s3:Delete*", "Resource": "*"},
                      {"Sid": "ReadOwn2", "Effect": "Allow", "Action": "s3:GetObject",
                       "Resource": "arn:aws:s3:::b/${aws:username}",
                       "Condition": {"StringEquals": {"aws:A": ["1", "2"], "aws:B": "3"}}}]}
                    """
                )
                .ToJsonString(),
            Role(
                    "read_own-2: {actions: s3:GetObject, resources: \"arn:aws:s3:::b/${aws:username}\", conditions: ["
                        + "{test: StringEquals, variable: aws:A, values: [1]}, {test: StringEquals, variable: "
                        + "aws:B, values: 3}, "
                        + "{test: StringEquals, variable: aws:A, values: [2]}]}, "
                        + "no delete: {effect: deny, actions: [\"s3:Delete*\"], resources: \"*\", conditions: []}"
                )
                .Valid()
                .Roles[0]
                .Policy
        );

    [Theory]
    [InlineData("s: {actions: GetObject, resources: \"*\"}", "SG302", "an action")]
    [InlineData("s: {actions: \"*\", resources: bucket}", "SG302", "a resource")]
    [InlineData("s: {actions: [], resources: \"*\"}", "SG302", "no actions")]
    [InlineData("s: {actions: \"*\"}", "SG009", "'resources' is missing")]
    [InlineData("s: {effect: permit, actions: \"*\", resources: \"*\"}", "SG302", "Allow or Deny")]
    [InlineData("s: {actions: \"*\", resources: \"arn:aws:s3:::${bucket}\"}", "SG020", "no variable")]
    [InlineData(
        "s: {actions: \"*\", resources: \"*\", conditions: [{test: Equals, variable: a:b, values: x}]}",
        "SG302",
        "test"
    )]
    [InlineData(
        "a-b: {actions: \"*\", resources: \"*\"}, a_b: {actions: \"*\", resources: \"*\"}",
        "SG302",
        "ID of its own"
    )]
    public void A_bad_statement_is_an_error(string statements, string code, string fix) =>
        Role(statements).Fails(code, 2, fix);
}
