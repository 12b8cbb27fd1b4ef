namespace Infra.TestSupport;

/// <summary>A repository with the projects billing and orders, which share their addresses and flows.</summary>
public static class TwoTeams
{
    public const string Vpc = "vpc-0123456789abcdef0",
        FlowHead = "source,destination,protocol,port\n";

    public static void Write(TempFolder folder, string vpc = Vpc, params string[] stacks)
    {
        folder.Write("shared/addresses.csv", "name,value\noffice,198.51.100.0/24\n");
        folder.Write("shared/flows.csv", FlowHead + "billing:app,orders:api,tcp,8443\n");
        foreach (var (project, key) in new[] { ("billing", "app"), ("orders", "api") })
        {
            folder.Write($"{project}/Pulumi.yaml", $"name: {project}\nruntime: dotnet\n");
            folder.Write(
                $"{project}/rules.csv",
                $"group,type,protocol,port,peer\n{key},ingress,tcp,443,${{office}}\n{key},egress,udp,53,10.0.0.2/32\n"
            );
            foreach (string stack in stacks.DefaultIfEmpty("dev"))
            {
                folder.Write(
                    $"{project}/Pulumi.{stack}.yaml",
                    $$"""
                    config:
                      aws:region: us-east-1
                      security-groups:vpc: { id: {{vpc}} }
                      security-groups:variableFiles: [../shared/addresses.csv]
                      security-groups:ruleFiles: [rules.csv, ../shared/flows.csv]

                    """
                );
            }
        }
    }
}
