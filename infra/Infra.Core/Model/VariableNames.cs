namespace Infra.Core.Model;

/// <summary>The variables that a stack defines by itself.</summary>
internal static class VariableNames
{
    public const string VpcCidr = "vpc_cidr";
    public const string GroupSuffix = "_sg_id";
    public const string PrefixListSuffix = "_prefix_list_id";
}
