using System.Text.Json;
using Infra.Core.Reading.Files;
using Infra.Stacks.Writing;

namespace Infra.Stacks.Live;

/// <summary>A resource in Pulumi's state.</summary>
/// <param name="Urn">Its URN.</param>
/// <param name="Id">Its ID in AWS. A component has none.</param>
/// <param name="Json">All that the state has on it.</param>
internal sealed record HeldResource(string Urn, string? Id, JsonElement Json)
{
    public string Name => PulumiNames.NameOf(Urn);

    public string Type => PulumiNames.TypeOf(Urn);

    public bool IsLeaving => Json.Flag("delete");

    public bool IsGroup => Type is PulumiNames.Group or PulumiNames.DefaultGroup;

    public bool IsRule => Type is PulumiNames.IngressRule or PulumiNames.EgressRule;

    /// <summary>A group's account.</summary>
    public string? Owner => Json.Child("outputs")?.Text("ownerId");

    public DateTimeOffset? Created =>
        Json.Child("created") is { ValueKind: JsonValueKind.String } text && text.TryGetDateTimeOffset(out var time)
            ? time
            : null;

    /// <summary>Whether it has one of these names. A program of its own may put a prefix before them.</summary>
    public bool IsNamed(IEnumerable<string> names) => names.Any(name => Name.EndsWith(name, StringComparison.Ordinal));
}

/// <summary>The output of <c>pulumi stack export</c>: what the stack really holds.</summary>
internal sealed class PulumiState
{
    private const string Expected = "the output of 'pulumi stack export'";

    private PulumiState(List<HeldResource> resources, List<HeldResource> pending) =>
        (Resources, Pending, ById) = (
            resources,
            pending,
            resources.Where(held => held.Id is not null && !held.Json.Flag("external")).ToLookup(held => held.Id!)
        );

    public List<HeldResource> Resources { get; }

    /// <summary>The resources whose operation a killed run left open.</summary>
    public List<HeldResource> Pending { get; }

    public bool IsEmpty => Resources.Count + Pending.Count == 0;

    /// <summary>What the stack's secrets are encrypted with, as a stack file has it. Pulumi Cloud has none.</summary>
    public string? SecretsKey { get; private init; }

    /// <summary>
    /// The names of the rules that the last run declared, by file. It need not have created them. Libraries before 0.3
    /// record none.
    /// </summary>
    public ILookup<string, string> RulesByFile =>
        field ??= (
            from set in Resources
            where set.Type == PulumiNames.Set
            from file in set.Json.Child("outputs")?.Properties(PulumiNames.RulesByFile) ?? []
            where file.Value.ValueKind == JsonValueKind.Array
            from name in file.Value.EnumerateArray()
            select (File: file.Name, Name: name.ToString())
        ).ToLookup(rule => rule.File, rule => rule.Name);

    /// <summary>The resources that manage an ID. There should never be two.</summary>
    public ILookup<string, HeldResource> ById { get; }

    /// <summary>
    /// Those of them that would delete the group or rule. An exclusive resource has its group's ID, and would not.
    /// </summary>
    public List<HeldResource> Owners(string id) => [.. ById[id].Where(held => held.Type != PulumiNames.Exclusive)];

    /// <summary>
    /// These resources, and all that they depend on or are part of. Pulumi refuses a run that has any of those as a
    /// target, and leaves out the deletion of one of these.
    /// </summary>
    public HashSet<string> WithAllNeeded(IEnumerable<string> urns)
    {
        var byUrn = Resources.ToLookup(held => held.Urn);
        var (found, next) = (new HashSet<string>(), new Queue<string>(urns));
        while (next.TryDequeue(out string? urn))
        {
            foreach (var held in found.Add(urn) ? byUrn[urn] : [])
            {
                var needed = held.Json.Items("dependencies").Select(one => $"{one}").Append(held.Json.Text("parent"));
                needed.OfType<string>().ToList().ForEach(next.Enqueue);
            }
        }

        return found;
    }

    /// <summary>The group that has the first of these keys. A program of its own may put a prefix before it.</summary>
    public HeldResource? Group(IEnumerable<string> keys)
    {
        var groups = Resources.FindAll(held => held is { IsGroup: true, IsLeaving: false });
        var outputs = Resources.Where(held => held.Type is PulumiNames.Set or PulumiNames.Stack);
        HeldResource? Exported(string key) =>
            groups.Find(group =>
                outputs.Any(set => set.Json.Child("outputs")?.Child("groupIds")?.Text(key) == group.Id)
            );
        return keys.Select(key => groups.Find(group => group.Name == key) ?? Exported(key))
            .FirstOrDefault(group => group is not null);
    }

    public static PulumiState Read(byte[] bytes, string path, string stack) =>
        JsonFile.Read(bytes, path, Expected, root =>
        {
            // A stack that was never deployed has no deployment.
            var deployment = root.Child("deployment")?.Clone()
                ?? (
                    root.Number("version") == 3 && root.Child("modules") is null
                        ? JsonElement.Parse("{}")
                        : throw new FormatException()
                );
            var resources = deployment.Items("resources").Select(Held).ToList();
            if (resources is [var first, ..] && PulumiNames.StackOf(first.Urn) != stack.Split('/')[^1])
            {
                throw new InputException(
                    Codes.NotImported,
                    $"this is the export of another stack: run 'pulumi stack export --stack {stack}'"
                );
            }

            var pending = deployment.Items("pending_operations").Select(item => Held(item.GetProperty("resource")));
            var secrets = deployment.Child("secrets_providers")?.Child("state");
            return new PulumiState(resources, [.. pending])
            {
                SecretsKey = secrets?.Text("salt") ?? secrets?.Text("encryptedkey"),
            };
        });

    private static HeldResource Held(JsonElement json) => new(json.RequiredText("urn"), json.Text("id"), json);
}
