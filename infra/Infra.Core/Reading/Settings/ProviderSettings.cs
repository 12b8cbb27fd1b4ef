using Infra.Core.Spec;

namespace Infra.Core.Reading.Settings;

/// <summary>
/// Reads the AWS provider's settings. They are the provider's to judge, so none of them stops a plan.
/// </summary>
internal static class ProviderSettings
{
    private static readonly string[] OtherSignIns =
    [
        "accessKey",
        "assumeRoleWithWebIdentity",
        "sharedConfigFiles",
        "sharedCredentialsFiles",
    ];

    /// <param name="valueOf">The value of a full key, such as <c>aws:region</c>.</param>
    public static ProviderSpec Read(Func<string, Setting?> valueOf)
    {
        Setting? Get(string name) =>
            valueOf($"aws:{name}") is { IsNull: false } value ? ResolvedValue.Unquote(value) : null;
        var provider = new ProviderSpec
        {
            Region = Get("region")?.Scalar,
            OldRoleSetting = Get("assumeRole")?.Location,
            DefaultTags = Tags(Get("defaultTags")?["tags"]),
        };
        try
        {
            provider = provider with
            {
                IgnoredTags = Get("ignoreTags")?["keys"]?.Texts() ?? [],
                IgnoredTagPrefixes = Get("ignoreTags")?["keyPrefixes"]?.Texts() ?? [],
                AllowedAccounts = Get("allowedAccountIds")?.Texts() ?? [],
                ForbiddenAccounts = Get("forbiddenAccountIds")?.Texts() ?? [],
                Profile = Get("profile")?.Text(),
                Roles = Roles(Get("assumeRoles") ?? Get("assumeRole")),
            };
        }
        catch (InputException problem)
        {
            string message = problem.Code == Codes.HiddenValue ? "it is a secret: pass --config-json" : problem.Message;
            return provider with
            {
                Obstacle = new InputException(
                    Codes.Account,
                    $"sgctl needs this setting to read the account that Pulumi writes, but {message}",
                    problem.Location
                ),
            };
        }

        if (
            provider.AllowedAccounts.Count != 1
            && provider.Roles.Count == 0
            && Array.Find(OtherSignIns, name => Get(name) is not null) is { } other
        )
        {
            return provider with
            {
                Obstacle = new InputException(
                    Codes.Account,
                    $"sgctl does not sign in with 'aws:{other}', and might read another account than Pulumi writes: "
                        + "name that one account in 'aws:allowedAccountIds', and give sgctl credentials for it",
                    Get(other)!.Location
                ),
            };
        }

        return provider;
    }

    private static List<AssumedRole> Roles(Setting? roles)
    {
        var chain = new List<AssumedRole>();
        foreach (var role in roles is null ? [] : roles.Items ?? [roles])
        {
            if (role.Map().Count > 0 && role["roleArn"] is { IsNull: false } arn)
            {
                chain.Add(
                    new AssumedRole(
                        arn.Text(),
                        role["externalId"]?.Text(),
                        role["sessionName"]?.Text(),
                        role["sourceIdentity"]?.Text()
                    )
                    {
                        Tags = Tags(role["tags"]),
                    }
                );
            }
        }

        return chain;
    }

    private static IReadOnlyDictionary<string, string> Tags(Setting? map) =>
        map?.Entries?.ToDictionary(tag => tag.Key, tag => tag.Value.Scalar ?? "") ?? TagSet.Empty;
}
