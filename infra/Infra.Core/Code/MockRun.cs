using System.ComponentModel;
using System.Text.RegularExpressions;
using Infra.Core.Planning;
using Infra.Core.Reading.Settings;
using Infra.Core.Review;
using Infra.Core.Spec;

namespace Infra.Core.Code;

/// <summary>
/// One run of a program on mocks, for sgctl or for a test. It gives the program its stack, and notes what the program
/// makes of it. This is public for the components alone, which come with it: a test uses <c>StackTest</c>.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class MockRun
{
    /// <summary>The variables with which sgctl asks: the file for the answer, and what the run needs.</summary>
    internal const string AnswerVariable = "SGCTL_DESCRIBE",
        RootVariable = "SGCTL_DESCRIBE_ROOT",
        SourceVariable = "SGCTL_DESCRIBE_SOURCE",
        StackVariable = "SGCTL_DESCRIBE_STACK";

    private const string UseOutput = "Pass the result on as an output, or use a setting under 'lookups'";

    private readonly List<MockedSet> sets = [];
    private readonly List<ProgramDoubt> doubts = [];
    private readonly List<(string Name, string? GroupId)> rules = [];
    private readonly Lock turn = new();
    private readonly MockSettings settings;
    private readonly string sourceRoot;
    private string? lookUp;

    private MockRun(MockSettings settings, string sourceRoot) =>
        (this.settings, this.sourceRoot) = (settings, sourceRoot);

    public string RootDirectory => settings.Root;

    public string Project => settings.Project;

    public string Stack => settings.Stack;

    /// <summary>The environment variables from which Pulumi's SDK reads the stack's settings.</summary>
    public IReadOnlyDictionary<string, string> Variables => settings.Variables;

    /// <summary>Whether the program can await, so that the result of a look-up may decide what it declares.</summary>
    public bool IsAsync { get; set; }

    private string? AnswerFile { get; init; }

    /// <summary>The run that sgctl asks for, if it does.</summary>
    public static MockRun? Requested(Func<string, string?> variable)
    {
        // Under Pulumi's engine, a program that only describes itself would have all its resources deleted.
        if (variable(AnswerVariable) is not { Length: > 0 } file || variable("PULUMI_MONITOR") is { Length: > 0 })
        {
            return null;
        }

        var config = PulumiValues.Read(variable);
        var settings = new MockSettings(variable(RootVariable)!, variable(StackVariable)!, config, TagSet.Empty);
        return new(settings, variable(SourceVariable) ?? settings.Root) { AnswerFile = file };
    }

    /// <summary>A run for a test.</summary>
    /// <param name="folder">The project's folder, or any folder below it.</param>
    /// <param name="stack">The stack's name.</param>
    /// <param name="secrets">Values for its secrets.</param>
    /// <exception cref="InputException">The project has no such stack or secret.</exception>
    public static MockRun ForTest(string folder, string stack, IReadOnlyDictionary<string, string>? secrets)
    {
        var settings = new MockSettings(MockSettings.RootAround(folder), stack, null, secrets ?? TagSet.Empty);
        return new(settings, settings.Root);
    }

    /// <summary>The stacks of the project that a folder is in.</summary>
    public static IReadOnlyList<string> StacksAround(string folder) =>
        new PulumiProject(new DiskFiles(MockSettings.RootAround(folder)), new()).Stacks;

    /// <summary>The stack's settings, for the program to add to.</summary>
    public StackSpec LoadSpec() => settings.Load();

    /// <summary>Notes a set that the program registers.</summary>
    public MockedSet Add(StackSpec spec, string resourcePrefix)
    {
        bool isLoaded = spec.Loaded.Places.File is not null;
        var before = isLoaded ? settings.Load() : new StackSpec(spec.Stack, RootDirectory);
        before = spec.Loaded.IsOfFurtherSet ? before.NewSet() : before;
        var result = Planner.PlanWithoutFindings(spec.ForReview());
        var set = new MockedSet(SetDescription.Of(resourcePrefix, before, spec, InProject), result);
        lock (turn)
        {
            if (isLoaded && (spec.Stack != Stack || Path.GetRelativePath(RootDirectory, spec.Files.Root) != "."))
            {
                doubts.Add(new("it loads another stack's settings. Start from SecurityGroupSetArgs.FromStack()", null));
            }
            else
            {
                sets.Add(set);
            }
        }

        return set;
    }

    /// <summary>Notes a resource that the mocks were given.</summary>
    public void SawResource(string type, string name, IReadOnlyDictionary<string, object> inputs)
    {
        lock (turn)
        {
            if (RuleType().IsMatch(type))
            {
                rules.Add((name, inputs.GetValueOrDefault("securityGroupId") as string));
            }
        }
    }

    /// <summary>Notes that the program has asked for something that only an account can answer.</summary>
    public void SawLookUp(string what) => lookUp ??= what;

    /// <summary>Notes that the program has failed.</summary>
    /// <param name="message">What Pulumi says of that: for an exception its text, and then its stack.</param>
    public void Failed(string message)
    {
        lock (turn)
        {
            doubts.Add(Failure(message));
        }
    }

    /// <summary>Gives sgctl its answer.</summary>
    public void Answer() => File.WriteAllText(AnswerFile!, DescriptionJson.Write(Describe()));

    /// <summary>What a test can ask of the stack that the program has made.</summary>
    /// <exception cref="InputException">The stack has a mistake that only its neighbours show.</exception>
    public StackReview Review()
    {
        var spec = Describe().ApplyTo(settings.Load).Among(Repository.Around(RootDirectory)).ForReview();

        // sgctl keeps a secret's value out of its answers. The values that a test has given are no secret.
        var outputs = spec.Loaded.Program.Outputs.ToDictionary();
        foreach (var (name, value) in spec.Loaded.Secrets.Values)
        {
            outputs[name] = new(Peer.Parse(value));
        }

        return new(spec.With(spec.Loaded.Program with { Outputs = outputs }));
    }

    private ProgramDescription Describe()
    {
        string? KeyOf(string id) => sets.Select(set => set.KeyOf(id)).FirstOrDefault(key => key is not null);
        var found = doubts.ToList();
        if (found.Count == 0 && sets.Count == 0)
        {
            found.Add(new("it makes no SecurityGroupSet, so nothing in the files is deployed. Make one", null));
        }

        if (found.Count == 0 && IsAsync && lookUp is not null)
        {
            found.Add(new($"it may await {lookUp}, which needs an account. {UseOutput}", null));
        }

        // A rule in a group that is certain to be no set's changes no answer.
        var ofSets = sets.SelectMany(set => set.RuleNames).ToHashSet();
        var loose = rules.Where(rule => rule.GroupId is null || KeyOf(rule.GroupId) is not null);
        if (loose.Select(rule => rule.Name).Except(ofSets).Order().ToList() is [_, ..] names)
        {
            found.Add(new($"it makes the rule {Wording.List(names)} itself. Use AllowFrom or AllowTo", null));
        }

        return new(sets.ConvertAll(set => set.Describe(KeyOf)), found);
    }

    private ProgramDoubt Failure(string message)
    {
        // sgctl reports such mistakes itself, but for an empty stack, which code that it has not seen could fill.
        if (sets.Find(set => set.Result.Plan is null)?.Result.Diagnostics is { } errors)
        {
            string? empty = errors.FirstOrDefault(error => error.Code == Codes.EmptyStack)?.Message;
            return new(empty ?? "it stops at an error in its groups or rules. Fix that first", null, Breaks: true);
        }

        string[] lines = message.Split('\n', StringSplitOptions.TrimEntries);
        string text = lines[lines.Length > 1 && lines[0].EndsWith("exception:", StringComparison.Ordinal) ? 1 : 0];
        var place = Frame()
            .Matches(message)
            .Select(frame => new Location(frame.Groups["file"].Value, int.Parse(frame.Groups["line"].Value, null)))
            .Select(InProject)
            .FirstOrDefault(frame => !frame.File.Contains("/contentFiles/"));
        if (lookUp is not null)
        {
            return new($"it fails with no answer from {lookUp}, which needs an account ({text}). {UseOutput}", place);
        }

        return settings.HidesValues
            ? new($"it fails without its secrets or ESC values ({text}). Pass --config-json", place)
            : new($"it fails with {text}", place, Breaks: true);
    }

    private Location InProject(Location place) =>
        Path.IsPathRooted(place.File) ? new DiskFiles(sourceRoot).SeenFrom(sourceRoot, place) : place;

    [GeneratedRegex(@"^aws:\w+/\w+:(Vpc)?SecurityGroup(Ingress|Egress)?Rule$")]
    private static partial Regex RuleType();

    [GeneratedRegex(@" in (?<file>.+):line (?<line>\d+)")]
    private static partial Regex Frame();
}
