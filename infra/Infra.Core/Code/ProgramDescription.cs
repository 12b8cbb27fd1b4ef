using Infra.Core.Spec;

namespace Infra.Core.Code;

/// <summary>A reason why a program may deploy more than its description has.</summary>
/// <param name="Why">The cause, and its fix.</param>
/// <param name="Place">Where in the program.</param>
/// <param name="Breaks">Whether a deployment would fail for it.</param>
internal sealed record ProgramDoubt(string Why, Location? Place, bool Breaks = false);

/// <summary>What a program did on mocks, for one stack.</summary>
internal sealed record ProgramDescription(List<SetDescription> Sets, List<ProgramDoubt> Doubts)
{
    /// <summary>Nothing is known, for these reasons.</summary>
    public static ProgramDescription None(params IEnumerable<ProgramDoubt> doubts) => new([], [.. doubts]);

    /// <summary>The stack as the program deploys it. Where no set was seen, it is as its files have it.</summary>
    /// <param name="load">Loads the stack's settings anew.</param>
    public StackSpec ApplyTo(Func<StackSpec> load)
    {
        var settings = load();
        var spec = Sets.Count == 0 ? settings : Joined(settings, load);
        foreach (var doubt in Doubts)
        {
            spec = spec.WithUnseenCode(doubt.Why, doubt.Place);
        }

        bool isBroken = Doubts.Exists(doubt => doubt.Breaks);
        return spec.With(spec.Loaded.Program with { IsOwn = true, IsDescribed = Sets.Count > 0, IsBroken = isBroken });
    }

    private StackSpec Joined(StackSpec settings, Func<StackSpec> load)
    {
        StackSpec SpecOf(SetDescription set) => set.ApplyTo(set.IsFromStack ? load() : settings.NewSet(set.Stack));

        // The first set keeps its keys, so it must be one whose resources have them as their names.
        var main = Sets.Where(set => set.Prefix == "" && set.Stack == settings.Stack).MaxBy(set => set.IsFromStack);
        var spec = main is null ? settings.NewSet() : SpecOf(main);
        var others = Sets.FindAll(set => !ReferenceEquals(set, main));
        var otherSets = others.ConvertAll(set => new OtherSet(set.Prefix, SpecOf(set)));
        var outputs = spec.Loaded.Program.Outputs.ToDictionary();
        foreach (var (prefix, set) in otherSets)
        {
            set.Loaded.Program.Outputs.ToList().ForEach(output => outputs[prefix + output.Key] = output.Value);

            // To the whole stack, the range of that set's VPC and the IDs of its lists are outputs too.
            foreach (string name in set.PrefixLists.Select(list => list.Variable).Append(VariableNames.VpcCidr))
            {
                if (prefix != "" || name != VariableNames.VpcCidr)
                {
                    outputs.TryAdd(prefix + name, new(null, Source: name));
                }
            }
        }

        return spec.With(spec.Loaded.Program with { Outputs = outputs, OtherSets = otherSets });
    }
}
