using System.Text.Json;
using System.Text.Json.Nodes;

namespace Infra.TestSupport;

/// <summary>A <c>pulumi</c> that answers each command with a saved output, and records its calls.</summary>
public sealed class ScriptedPulumi : IDisposable
{
    private readonly TempFolder folder = new();

    public ScriptedPulumi()
    {
        folder.Write("calls", "");
        AddProgram(
            "pulumi",
            """
            here=$(dirname "$0")
            echo "$* skip=${PULUMI_SKIP_CHECKPOINTS:-}" >> "$here/calls"
            case $1 in
              version) echo v3.259.0; exit ;;
              preview) [ "$2" != --json ] || echo saved > "$4" ;;
              up) [ "$(cat "$5")" = saved ] || exit 9 ;;
            esac
            . "$here/$1"
            """
        );
        AddProgram("sgctl", $"exec dotnet '{Shell.Tool}' \"$@\"");
        Answer("config", "{}");
        Answer("up", "");
    }

    private static string? OwnPath => Environment.GetEnvironmentVariable("PATH");

    /// <summary>The arguments of each call.</summary>
    public string[] Calls => File.ReadAllLines(folder.At("calls"));

    /// <summary>The shell with this <c>pulumi</c>, and <c>sgctl</c>, first on its PATH.</summary>
    public Shell In(Shell shell) =>
        shell with
        {
            Variables = new(shell.Variables)
            {
                ["PATH"] = $"{folder.Path}:{shell.Variables.GetValueOrDefault("PATH") ?? OwnPath}",
            },
        };

    /// <param name="command">The first word of the command, such as <c>preview</c>.</param>
    /// <param name="output">What it prints.</param>
    /// <param name="then">The shell commands that follow.</param>
    public void Answer(string command, string output, string then = "exit 0") =>
        folder.Write(command, $"cat '{folder.Write($"{command}.out", output)}'\n{then}\n");

    /// <summary>Answers with the settings of a stack that has adopted groups.</summary>
    public void HasAdopted(string stack) =>
        Answer(
            "config",
            $$"""
            {
              "aws:region": { "value": "us-east-1" },
              "security-groups:adopted": { "value": "config/adopted/{{stack}}/imports.json" }
            }
            """
        );

    /// <summary>
    /// Answers as the engine does for a plan that only imports, from the JSON of <c>sgctl preview</c>.
    /// </summary>
    public void Import(JsonNode plan, string stack = "dev")
    {
        var resources = plan.Each("groups")
            .Concat(plan.Each("rules"))
            .Where(item => item["importId"] is not null)
            .Select(item => new
            {
                urn = $"urn:pulumi:{stack}::security-groups::t::{item["resource"]}",
                id = $"{item["importId"]}",
            })
            .ToList();
        var steps = resources.Select(item => new
        {
            op = "import",
            item.urn,
            newState = new { importID = item.id },
        });
        Answer("preview", JsonSerializer.Serialize(new { steps, changeSummary = new { } }));
        Answer("stack", JsonSerializer.Serialize(new { deployment = new { resources } }));
        HasAdopted(stack);
    }

    public void AddProgram(string name, string script)
    {
        string path = folder.Write(name, $"#!/bin/sh\n{script}\n");
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
    }

    public void Dispose() => folder.Dispose();
}
