using System.Text.Json;
using System.Text.Json.Nodes;
using Infra.Core.Planning;

namespace Infra.TestSupport;

/// <summary>
/// The state of one stack of <see cref="FakePulumi"/>. Like Pulumi, a run creates and updates in the program's order,
/// deletes last, and stops at the first failure.
/// </summary>
public sealed class FakeState(string project, string name, FakeEc2 ec2, FakeWrites writes)
{
    public string Name => name;

    public List<JsonObject> Resources { get; } = [];

    /// <summary>The updates, the oldest first.</summary>
    public List<object> History { get; } = [];

    public JsonObject Export() =>
        new() { ["deployment"] = new JsonObject { ["resources"] = JsonSerializer.SerializeToNode(Resources) } };

    public string Preview(Plan plan, string planFile, bool refreshes)
    {
        var state = Resources.FindAll(held => !refreshes || IsLive(held));
        var goals = new FakeProgram(project, plan, state).Register().ToList();
        var steps = goals
            .Select(goal => new Step(OpFor(goal, Find(state, goal)), Find(state, goal), goal))
            .Concat(state.Where(held => Find(goals, held) is null).Select(held => new Step("delete", held, null)))
            .ToList();
        if (steps.Find(step => step.Op == "delete" && (bool)step.Old!["protect"]!) is { } refused)
        {
            throw new InvalidOperationException($"{refused.Urn} is protected");
        }

        var resourcePlans = steps.ToDictionary(
            step => step.Urn,
            step => new { goal = step.New, steps = new[] { step.Op }, state = step.New?["outputs"] }
        );
        File.WriteAllText(planFile, JsonSerializer.Serialize(new { resourcePlans }));
        var listed = steps
            .Where((step, index) => step.Op != "same" || index == 0)
            .Select(step => new { op = step.Op, urn = step.Urn, oldState = step.Old, newState = step.New });
        return JsonSerializer.Serialize(new { steps = listed, changeSummary = new { } });
    }

    public void Up(Plan plan, List<string> targets, string? planFile, bool refreshes)
    {
        var planned = planFile is null ? null : JsonNode.Parse(File.ReadAllText(planFile))!["resourcePlans"];
        void Run(Step step)
        {
            // The stack and its provider are targets of every run.
            bool isPulumis = $"{step.New?["type"]}".StartsWith("pulumi:", StringComparison.Ordinal);
            if (targets.Count > 0 && !targets.Contains(step.Urn) && !isPulumis)
            {
                return;
            }

            if (planned is not null && step.Op != "same" && $"{planned[step.Urn]?["steps"]![0]}" != step.Op)
            {
                throw new InvalidOperationException($"resource {step.Urn} violates plan");
            }

            Apply(step);
        }

        Resources.RemoveAll(held => refreshes && !IsLive(held));
        var goals = new List<JsonObject>();
        foreach (var goal in new FakeProgram(project, plan, Resources).Register())
        {
            goals.Add(goal);
            Run(new Step(OpFor(goal, Find(Resources, goal)), Find(Resources, goal), goal));
        }

        var gone = Resources.FindAll(held => Find(goals, held) is null);
        if (gone.Find(held => !targets.Contains($"{held["urn"]}") && Needs(held).Any(targets.Contains)) is { } left)
        {
            throw new InvalidOperationException($"{left["urn"]} will be destroyed but was not specified in --target");
        }

        foreach (var held in gone.OrderBy(held => !IsRule(held)))
        {
            Run(new Step("delete", held, null));
        }

        Resources[0]["outputs"] = new FakeProgram(project, plan, Resources).Outputs();
    }

    private static JsonObject? Find(List<JsonObject> resources, JsonObject like) =>
        resources.Find(held => $"{held["urn"]}" == $"{like["urn"]}");

    private static bool IsRule(JsonObject held) => $"{held["type"]}".EndsWith("gressRule", StringComparison.Ordinal);

    private static string OpFor(JsonObject goal, JsonObject? old)
    {
        if (old is null)
        {
            return goal["importID"] is null ? "create" : "import";
        }

        return JsonNode.DeepEquals(goal["inputs"], old["inputs"]) ? "same" : "update";
    }

    // All that a resource depends on, or is a part of.
    private IEnumerable<string> Needs(JsonObject held)
    {
        string[] urns = [$"{held["parent"]}", .. held["dependencies"]?.AsArray().Select(urn => $"{urn}") ?? []];
        return urns.Concat(Resources.Where(other => urns.Contains($"{other["urn"]}")).SelectMany(Needs));
    }

    private bool IsLive(JsonObject held) => !IsRule(held) || ec2.Rules.Exists(rule => rule.Id == $"{held["id"]}");

    private void Apply(Step step)
    {
        string? id = (string?)(step.Old?["id"] ?? step.New?["importID"]);
        if (step.Op is "create" or "update" or "delete")
        {
            var resource = step.New ?? step.Old!;
            id = writes.Write(step.Op, $"{resource["type"]}", id, resource["inputs"]!);
        }

        int place = step.Old is null ? Resources.Count : Resources.IndexOf(step.Old);
        Resources.Remove(step.Old!);
        if (step.New is { } goal)
        {
            goal["id"] = id;
            goal["outputs"] ??= step.Old?["outputs"]?.DeepClone();
            goal["created"] = step.Old?["created"]?.DeepClone() ?? JsonSerializer.SerializeToNode(DateTime.UtcNow);
            Resources.Insert(place, goal);
        }
    }

    private sealed record Step(string Op, JsonObject? Old, JsonObject? New)
    {
        public string Urn => $"{(New ?? Old)!["urn"]}";
    }
}
