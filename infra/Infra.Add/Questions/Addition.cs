using Infra.Add.Proposals;
using Infra.Core.Planning;
using Infra.Core.Reading.Declaring;
using Infra.Core.Settings;
using Infra.Core.Spec;
using Infra.Stacks.Writing;

namespace Infra.Add.Questions;

/// <summary>What a file brings into a stack.</summary>
/// <param name="Plan">The whole stack with it.</param>
/// <param name="Entry">Its entry under <c>ruleFiles</c>.</param>
/// <param name="Rules">Its own rules.</param>
internal sealed record Added(Plan Plan, RuleSource Entry, List<PlannedRule> Rules)
{
    /// <summary>All that its groups will allow, also by other files.</summary>
    public List<PlannedRule> RulesOfGroups =>
        [.. Groups.Join(Plan.Rules, group => group.Key, rule => rule.Rule.Group, (_, rule) => rule)];

    public List<PlannedGroup> Groups =>
        [.. Plan.Groups.IntersectBy(Rules.Select(rule => rule.Rule.Group), group => group.Key)];
}

/// <summary>Stages the entry with which a stack reads one more file. The caller commits it.</summary>
/// <param name="files">The project.</param>
/// <param name="stack">The stack's name.</param>
/// <param name="config">Pulumi's own values, if they are given.</param>
/// <param name="samples">The texts of the sample rules of a new project.</param>
internal sealed class Addition(FileChanges files, string stack, PulumiConfig? config, IReadOnlyList<string> samples)
{
    private Declarations? staying;
    private string? sample;

    /// <summary>Loads the stack with what its program adds, which the new rows may name.</summary>
    public required IStackSource Source { get; init; }

    /// <summary>The stack as its file has it.</summary>
    public StackSpec Before { get; } = StackLoader.Load(files, stack, config);

    /// <summary>The first look, with the answers of an entry that the stack has for the file already.</summary>
    public Examination Start(RuleSource given)
    {
        var known = Before.RuleSources.FirstOrDefault(old => (old.Path, old.Select) == (given.Path, given.Select));
        sample = UntouchedSample(given.Path);
        var whole = Source.Load(files, stack, config);
        var paths = whole.RuleFiles.Where(path => path != sample);
        staying = DeclarationReader.Read(whole.WithSources(whole.RuleSources, paths));
        return Examine(known?.With(given) ?? given);
    }

    public Examination Examine(RuleSource answered) =>
        new(() => Source.Load(files, stack, config), staying!, answered);

    /// <summary>The stack must work as it is written, so this gives null unless it plans.</summary>
    public Added? Stage(Examination look, DiagnosticBag diagnostics)
    {
        var entry = look.Proposed with { Strict = true };
        Put(entry);
        if (sample is not null)
        {
            diagnostics.Warn(
                Codes.Sample,
                Before.Loaded.Places.File,
                $"the stack no longer reads the sample rules in {sample}: to keep them, list that under 'ruleFiles'"
            );
        }

        var result = Planner.Plan(After().ForReview());
        diagnostics.AddRange(
            result
                .Diagnostics.Where(found => found is not { Code: Codes.NoEgress, Severity: Severity.Warning })
                .Select(found => found.IsFinding() ? found with { Severity = Severity.Warning } : found)
        );
        return result.Draft is { } plan
            ? new Added(plan, entry, [.. plan.Rules.Where(rule => rule.Location.File == entry.Path)])
            : null;
    }

    /// <summary>The item of <c>ruleFiles</c> that gives a new project's sample, if that is all the stack has.</summary>
    private string? UntouchedSample(string added) =>
        Before is { RuleFiles: [var pattern], RuleSources: [], Groups: [], Instances: [], Adopted: null }
        && Before.Loaded.SecretsKey is null
        && Source.Load(files, stack, config) is { Rules: [], GroupsInCode.Count: 0 }
        && files.Match(pattern).Except([added]).ToList() is [var only]
        && Samples.Has(files, only, samples)
            ? pattern
            : null;

    // It takes the place of the entries for the same file and selection.
    private void Put(RuleSource entry)
    {
        var editor = new StackFileEditor(files, Before.Loaded.Places.File!.File);
        string key = $"{Before.Loaded.Namespace}:ruleFiles";
        var list = editor.Settings.Find(setting =>
            Spelling.Same(setting.Key.Contains(':') ? setting.Key : $"{Before.Loaded.Project}:{setting.Key}", key)
        );
        var kept = Before.AllSources.Where(source =>
            (source.Path, source.Select) != (entry.Path, entry.Select) && source.Path != sample
        );
        editor.Append(list, key, [.. kept.Append(entry).Select(source => source.ToYaml().ToList())], item =>
            ((item["path"]?.Scalar ?? item.Scalar) == entry.Path && item["select"]?.Scalar == entry.Select)
            || (sample is not null && item.Scalar == sample)
        );
    }

    private StackSpec After()
    {
        if (config is null)
        {
            return Source.Load(files, stack);
        }

        // Pulumi's values are from before the edit.
        string? Get(string key) => key.EndsWith(":ruleFiles", StringComparison.Ordinal) ? null : config.Get(key);
        var after = Source.Load(files, stack, config with { Get = Get });
        StackLoader.Load(files, stack).AllSources.ToList().ForEach(after.RuleSources.Add);
        return after;
    }
}
