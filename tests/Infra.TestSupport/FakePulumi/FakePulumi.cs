using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Infra.Core.Planning;
using Infra.Core.Settings;
using YamlDotNet.Serialization;

namespace Infra.TestSupport;

/// <summary>
/// A <c>pulumi</c> that keeps its stacks in memory, and deploys to a <see cref="FakeEc2"/> in milliseconds. With it,
/// a plain test run covers the order of a deployment. What Pulumi itself does is tested on the engine.
/// </summary>
public sealed class FakePulumi : IDisposable
{
    private readonly ScriptedPulumi script = new();
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly FakeEc2 ec2;

    public FakePulumi(FakeEc2 ec2)
    {
        (this.ec2, Writes) = (ec2, new FakeWrites(ec2));
        listener.Start();

        // The script sends one line of words, and gets the exit code, a line of errors, and the output.
        script.AddProgram(
            "pulumi",
            $$"""
            exec bash -c 'exec 3<> /dev/tcp/127.0.0.1/{{((IPEndPoint)listener.LocalEndpoint).Port}}
              { printf "%s\t" "$PWD" "$SGCTL_LIVE_RULES" "$SGCTL_PEER_IDS" "$@"; echo; } >&3
              read -r code <&3; read -r errors <&3
              [ -z "$errors" ] || echo "$errors" >&2
              cat <&3; exit "$code"' pulumi "$@"
            """
        );
        new Thread(Serve) { IsBackground = true }.Start();
    }

    public FakeWrites Writes { get; }

    /// <summary>The backend, by <c>PROJECT/STACK</c>.</summary>
    public Dictionary<string, FakeState> Stacks { get; } = [];

    /// <summary>Each call, as the project's name and the arguments: <c>billing up --yes …</c>.</summary>
    public List<string> Calls { get; } = [];

    /// <summary>The stack that the user has selected.</summary>
    public string? Selected { get; set; }

    public string Backend { get; set; } = "file://~";

    /// <summary>Is told of each call beforehand. It gives an error to fail with, or null.</summary>
    public Func<string, string?> Failure { get; set; } = _ => null;

    public Shell In(Shell shell) => script.In(shell);

    public void Dispose()
    {
        listener.Dispose();
        script.Dispose();
    }

    private static Dictionary<string, T> FileOfRun<T>(string path) =>
        path == "" ? [] : JsonSerializer.Deserialize<Dictionary<string, T>>(File.ReadAllText(path))!;

    private static JsonNode Yaml(string path) =>
        JsonNode.Parse(
            new SerializerBuilder()
                .JsonCompatible()
                .Build()
                .Serialize(new Deserializer().Deserialize<object>(File.ReadAllText(path)))
        )!;

    private void Serve()
    {
        try
        {
            while (true)
            {
                using var client = listener.AcceptTcpClient();
                string[] words = new StreamReader(client.GetStream()).ReadLine()!.Split('\t');
                client.GetStream().Write(Encoding.UTF8.GetBytes(Reply(new(words[0], words[1], words[2], words[3..]))));
            }
        }
        catch (Exception stopped) when (stopped is SocketException or InvalidOperationException)
        {
            // Closing the listener is how the server is told to stop.
        }
    }

    private string Reply(Call call)
    {
        try
        {
            Calls.Add($"{call.Project} {string.Join(' ', call.Words)}");
            return Failure(Calls[^1]) is { } error ? $"255\nerror: {error}\n" : $"0\n\n{Answer(call)}";
        }
        catch (Exception problem)
        {
            return $"255\nerror: {problem.Message.ReplaceLineEndings(" ")}\n";
        }
    }

    private object Answer(Call call) =>
        call.Words switch
        {
            ["version", ..] => "v3.259.0",
            ["whoami", ..] => new JsonObject { ["url"] = Backend },
            ["config", ..] => Config(call),
            ["stack", "init", var name, ..] => Create(call, name),
            ["stack", "rm", ..] => Remove(call),
            ["stack", "select", var name, ..] => Selected = name,
            ["stack", "ls", ..] => List(call),
            ["stack", "export", ..] => StackOf(call).Export(),
            ["stack", "history", ..] => JsonSerializer.Serialize(StackOf(call).History.AsEnumerable().Reverse()),
            ["preview", ..] => StackOf(call).Preview(PlanOf(call), call.Value("--save-plan")!, call.Has("--refresh")),
            ["up", ..] => Up(call),
            _ => throw new NotSupportedException("the fake has no such command"),
        };

    private FakeState StackOf(Call call) =>
        Stacks.GetValueOrDefault(call.Stack) ?? throw new InvalidOperationException($"no stack named {call.Stack}");

    private JsonObject Config(Call call)
    {
        var values = Yaml(Path.Combine(call.Folder, $"Pulumi.{StackOf(call).Name}.yaml"))["config"]?.AsObject() ?? [];
        return new(
            values.Select(setting => new KeyValuePair<string, JsonNode?>(
                setting.Key,
                new JsonObject { [setting.Value is JsonValue ? "value" : "objectValue"] = setting.Value?.DeepClone() }
            ))
        );
    }

    private string Create(Call call, string name)
    {
        string stack = name.Split('/')[^1];
        if (!Stacks.TryAdd($"{call.Project}/{stack}", new FakeState(call.Project, stack, ec2, Writes)))
        {
            throw new InvalidOperationException($"stack '{name}' already exists");
        }

        File.AppendAllText(Path.Combine(call.Folder, $"Pulumi.{stack}.yaml"), "# Pulumi writes its key here.\n");
        Selected = call.Has("--no-select") ? Selected : $"{call.Project}/{stack}";
        return "";
    }

    private string Remove(Call call)
    {
        Stacks.Remove(call.Stack);
        Selected = null;
        return "";
    }

    private string List(Call call) =>
        JsonSerializer.Serialize(
            from stack in Stacks
            where call.Has("--all") || stack.Key.StartsWith($"{call.Project}/", StringComparison.Ordinal)
            let resourceCount = stack.Value.Resources.Count
            select new { name = stack.Key, current = stack.Key == Selected, resourceCount }
        );

    // What the starter's program does.
    private Plan PlanOf(Call call)
    {
        var spec = StackLoader.Load(call.Folder, StackOf(call).Name);
        foreach (var (name, id) in FileOfRun<string>(call.LiveRules))
        {
            spec.LiveRules[name] = id;
        }

        foreach (var (name, ids) in FileOfRun<string[]>(call.PeerIds))
        {
            spec.PeerIds[name] = ids;
        }

        var result = Planner.Plan(spec);
        return result.Plan ?? throw new InvalidOperationException(string.Join(' ', result.Diagnostics));
    }

    private string Up(Call call)
    {
        var stack = StackOf(call);
        stack.History.Add(new { kind = "update", result = "failed", message = call.Value("--message") });
        stack.Up(PlanOf(call), call.Values("--target"), call.Value("--plan"), call.Has("--refresh"));
        stack.History[^1] = new { kind = "update", result = "succeeded", message = call.Value("--message") };
        return "";
    }

    private sealed record Call(string Folder, string LiveRules, string PeerIds, string[] Words)
    {
        public string Project => $"{Yaml(Path.Combine(Folder, "Pulumi.yaml"))["name"]}";

        public string Stack =>
            Value("--stack") is { } name && name.Contains('/') ? name : $"{Project}/{Value("--stack")}";

        public bool Has(string option) => Words.Contains(option);

        public string? Value(string option) => Values(option).FirstOrDefault();

        public List<string> Values(string option) =>
            [.. Words.Zip(Words.Skip(1)).Where(pair => pair.First == option).Select(pair => pair.Second)];
    }
}
