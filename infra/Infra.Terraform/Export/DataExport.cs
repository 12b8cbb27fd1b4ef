using Infra.Core.Planning;
using Infra.Terraform.State;

namespace Infra.Terraform.Export;

/// <summary>
/// Writes <c>data</c> blocks, by which Terraform code finds a stack's groups. They hold no ID that a deployment
/// decides.
/// </summary>
internal static class DataExport
{
    public const string Marker = "# Written by 'sgctl export data'.";

    public static string Write(Plan plan)
    {
        if (plan.IsIncomplete)
        {
            throw new InputException(
                Codes.HiddenValue,
                "sgctl cannot read all settings, so groups may be missing: pass --config-json",
                plan.Spec.Loaded.Places.File
            );
        }

        string vpc = TerraformNames.Label($"security_groups_{plan.Stack}");
        var own = plan.OwnGroups.ToList();
        string Block(PlannedGroup group)
        {
            string head = $"data \"{TerraformNames.Group}\" \"{TerraformNames.Label(group.Key)}\"";
            return group.ImportId is { } id
                ? TerraformNames.Block(head, ("id", $"\"{id}\""))
                : TerraformNames.Block(
                    head,
                    ("name", TerraformNames.Quoted(group.Name)),
                    ("vpc_id", plan.VpcIdOf(group) is { } vpcId ? $"\"{vpcId}\"" : $"data.aws_vpc.{vpc}.id")
                );
        }

        string lookup = own.TrueForAll(group => plan.VpcIdOf(group) is not null)
            ? ""
            : TerraformNames.Block(
                $"data \"aws_vpc\" \"{vpc}\"",
                plan.Vpc.Cidr is { } range
                    ?
                    [
                        ("cidr_block", $"\"{range}\""),
                        ("tags", TerraformNames.Map([("Name", TerraformNames.Quoted(Planner.VpcName(plan.Spec)))])),
                    ]
                    : [("default", "true")]
            );
        return $"{Marker} Deploy the stack before you plan with it.\n{lookup}{string.Concat(own.Select(Block))}";
    }
}
