using System.Text.Json;

namespace Infra.Cli.Tests;

/// <summary>A project, and a stand-in EC2 with two groups that a Terraform state describes.</summary>
public abstract class Ec2Test : ProjectTest
{
    protected const string Imports = "config/adopted/dev/imports.json",
        Rules = "config/adopted/dev/rules.csv";

    protected Ec2Test()
    {
        (Web, Db) = (Ec2.AddGroup("web-2024"), Ec2.AddGroup("db-2024"));
        Ec2.AddRule(Web, "tcp", 443, 443, "0.0.0.0/0", rule => rule with { Description = "=HTTPS ${env}" });
        Ec2.AddRule(Web, "-1", -1, -1, "0.0.0.0/0", rule => rule with { IsEgress = true });
        Ec2.AddRule(Db, "tcp", 5432, 5432, Web.Id);
        object Instance(string key, FakeGroup group, params object[] ingress) =>
            new
            {
                index_key = key,
                attributes = new
                {
                    id = group.Id,
                    name = group.Name,
                    arn = "arn:aws:ec2:us-east-1:1:security-group/x",
                    ingress,
                },
            };
        static object Block(int port, string range) =>
            new
            {
                protocol = "tcp",
                from_port = port,
                to_port = port,
                cidr_blocks = new[] { range },
            };
        Project.Write(
            "state.json",
            JsonSerializer.Serialize(
                new
                {
                    version = 4,
                    resources = new object[]
                    {
                        new
                        {
                            mode = "managed",
                            type = "aws_db_instance",
                            name = "db",
                            instances = new[] { new { attributes = new { password = "hunter2" } } },
                        },
                        new
                        {
                            mode = "managed",
                            type = "aws_security_group",
                            name = "tier",
                            instances = new[]
                            {
                                Instance("web", Web, Block(443, "0.0.0.0/0"), Block(23, "10.0.0.0/8")),
                                Instance("db", Db),
                            },
                        },
                    },
                }
            )
        );
    }

    protected FakeEc2 Ec2 { get; } = new();

    protected FakeGroup Web { get; }

    protected FakeGroup Db { get; }

    protected override Shell Shell => new(Project.Path, Ec2.Endpoint);

    public override void Dispose()
    {
        Ec2.Dispose();
        base.Dispose();
        GC.SuppressFinalize(this);
    }

    protected Outcome Adopt(string options = "") => Sgctl($"adopt --state state.json {options}".Trim()).Expect();

    /// <summary>Writes what Pulumi's state holds once the plan's imports are done.</summary>
    protected void WriteStackExport(string stack = "dev", string without = null)
    {
        var preview = Sgctl("preview --json").Expect().Json;
        var resources = preview
            .Each("groups")
            .Concat(preview.Each("rules"))
            .Where(item => $"{item["importId"]}" != without)
            .Select(item => new
            {
                urn = $"urn:pulumi:{stack}::security-groups::a$b::{item["resource"]}",
                id = $"{item["importId"]}",
            });
        Project.Write("export.json", JsonSerializer.Serialize(new { version = 3, deployment = new { resources } }));
    }

    protected Outcome Finish()
    {
        WriteStackExport();
        return (Shell with { Input = File.ReadAllBytes(Project.At("export.json")) }).Sgctl("adopt --finish").Expect();
    }
}
