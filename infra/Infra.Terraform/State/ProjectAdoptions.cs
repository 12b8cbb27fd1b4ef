using System.Text.Json;
using Infra.Core.Planning;
using Infra.Core.Reading.Settings;
using Infra.Core.Settings;
using Infra.Core.Spec;

namespace Infra.Terraform.State;

/// <summary>What the stacks of a project have adopted.</summary>
internal sealed class ProjectAdoptions
{
    private readonly List<(Plan Plan, Ownership Ownership)> stacks = [];

    /// <summary>A stack that has adopted anything must be readable, or an ID could get two owners, or none.</summary>
    /// <param name="files">The project.</param>
    /// <param name="source">Loads its stacks. An adopted rule may have moved into the program.</param>
    /// <param name="except">A stack to leave out.</param>
    public ProjectAdoptions(ProjectFiles files, IStackSource source, string? except = null)
    {
        foreach (string name in new PulumiProject(files, new()).Stacks.Where(name => name != except))
        {
            if (StackLoader.Load(files, name).Adopted is not null)
            {
                var result = Planner.PlanWithoutFindings(source.Load(files, name));
                var error = result.Diagnostics.FirstOrDefault(found => found.Severity == Severity.Error);
                Add(
                    result.Plan
                        ?? throw new InputException(
                            error!.Code,
                            $"in the stack '{name}', whose adoptions must be known: {error.Message}",
                            error.Location
                        )
                );
            }
        }
    }

    private ProjectAdoptions() { }

    /// <summary>The keys of the adopted groups by ID.</summary>
    public Dictionary<string, string> Keys { get; } = [];

    /// <summary>From the files alone. Null where a stack that has adopted anything has errors.</summary>
    public static ProjectAdoptions? TryRead(ProjectFiles files) =>
        Failure.AsDefault(() => new ProjectAdoptions(files, FilesOnly.Source));

    public ProjectAdoptions Add(Plan plan)
    {
        var keys = plan
            .Groups.Where(group => group.ImportId is not null)
            .ToDictionary(group => group.ImportId!, group => group.Key);
        stacks.Add((plan, new Ownership(plan, keys)));
        foreach (var (id, key) in keys)
        {
            Keys[id] = key;
        }

        return this;
    }

    /// <summary>What one of the stacks has adopted.</summary>
    public ProjectAdoptions Only(string name) =>
        stacks.Find(stack => stack.Plan.Stack == name).Plan is { } plan ? new ProjectAdoptions().Add(plan) : new();

    public Plan? StackOf(string groupId) =>
        Keys.TryGetValue(groupId, out string? key)
            ? stacks.Find(stack => stack.Plan.Group(key)?.ImportId == groupId).Plan
            : null;

    /// <summary>Whether Pulumi has yet to import the group.</summary>
    public bool IsPending(string groupId) => StackOf(groupId)?.Group(Keys[groupId])!.IsPending == true;

    public bool IsAdopted(StateResource resource) => stacks.Exists(stack => stack.Ownership.IsAdopted(resource));

    public bool IsAdopted(string address, string type, JsonElement? values) =>
        stacks.Exists(stack => stack.Ownership.IsAdopted(address, type, values));
}
