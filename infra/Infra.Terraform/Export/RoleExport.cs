using Infra.Core.Roles;
using static Infra.Terraform.Export.TerraformDocument;

namespace Infra.Terraform.Export;

/// <summary>A role in the Terraform export.</summary>
internal static class RoleExport
{
    /// <summary>Adds the role, and gives the reference to the name of its instance profile, if it has one.</summary>
    public static string? Add(TerraformDocument document, PlannedRole role)
    {
        string name = Reference(
            document.Resource(
                "aws_iam_role",
                role.Key,
                new()
                {
                    ["name"] = role.Name,
                    ["assume_role_policy"] = role.TrustPolicy,
                    ["tags"] = Tags(role.Tags),
                }
            ),
            "name"
        );
        if (role.Policy is not null)
        {
            document.Resource(
                "aws_iam_role_policy",
                role.Key,
                new()
                {
                    ["name"] = role.Name,
                    ["role"] = name,
                    ["policy"] = Text(role.Policy),
                }
            );
        }

        return !role.HasInstanceProfile
            ? null
            : Reference(
                document.Resource(
                    "aws_iam_instance_profile",
                    role.Key,
                    new()
                    {
                        ["name"] = role.Name,
                        ["role"] = name,
                        ["tags"] = Tags(role.Tags),
                    }
                ),
                "name"
            );
    }
}
