namespace Infra.TestSupport;

/// <summary>The dev stack, with the flow log and saved output of a fixture.</summary>
public static class UsageExample
{
    public static void CopyTo(TempFolder project)
    {
        project.CopyFrom(Checkout.Fixture("usage-example"));
        project.CopyFrom(Checkout.At("config"), "config");
        project.Write("Pulumi.dev.yaml", File.ReadAllText(Checkout.At("Pulumi.dev.yaml")));
    }

    /// <summary>Each rule's name, status, records and last sight.</summary>
    public static string[] Rules(Shell shell, string logs) =>
        [
            .. shell
                .Sgctl($"usage --live ec2.json --json --min-days 0 --flow-logs {logs}")
                .Expect()
                .Json.Each("rules")
                .Select(rule => $"{rule["resource"]} {rule["status"]} {rule["records"]} {rule["lastSeen"]}"),
        ];
}
