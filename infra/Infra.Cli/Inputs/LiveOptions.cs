using System.CommandLine;
using Infra.Cli.Ec2;
using Infra.Core.Spec;
using Infra.Stacks.Live;
using Infra.Stacks.Programs;
using Infra.Terraform.State;

namespace Infra.Cli.Inputs;

/// <summary>The options that say where live groups are read from.</summary>
/// <param name="command">Takes the options.</param>
/// <param name="isOptional">Whether the command reads only the files, unless it has <c>--live</c>.</param>
internal sealed class LiveOptions(Command command, bool isOptional = false)
{
    private readonly Option<string[]> saved = SavedOption(command, isOptional);

    private readonly Option<string?> region = command.AddOption<string?>(
        "--region",
        "NAME",
        "The region [default: the stack's, AWS_REGION, or the profile's]"
    );

    private SavedOutput? output;

    public bool IsGiven(ParseResult parsed) => parsed.GetResult(saved) is { Implicit: false };

    public ILiveSource Open(
        ParseResult parsed,
        DiagnosticBag diagnostics,
        ProviderSpec provider,
        params IEnumerable<TerraformState> states
    ) => new ProviderView(Saved(parsed, diagnostics) as ILiveSource ?? Connect(parsed, provider, states), provider);

    public Func<ProviderSpec, ILiveSource> Opener(ParseResult parsed, DiagnosticBag diagnostics) =>
        provider => Open(parsed, diagnostics, provider);

    /// <summary>EC2 in a region that a state names, whatever the options say.</summary>
    public ILiveSource Open(ParseResult parsed, ProviderSpec provider, string? ownRegion) =>
        new ProviderView(Connect(parsed, provider, [], ownRegion), provider);

    /// <summary>EC2 where Pulumi writes. There, the stack's region comes before the environment's.</summary>
    public static Func<ProviderSpec, ILiveSource> AsPulumi(Surroundings surroundings) =>
        provider =>
        {
            string? name = provider.Region ?? RegionOf(surroundings);
            return new ProviderView(new Ec2Source(new AwsSession(provider, name, surroundings)), provider);
        };

    /// <summary>Opens any region by name, and the default one for null. Saved output stands for all.</summary>
    public Func<string?, ILiveSource> OpenRegions(
        ParseResult parsed,
        DiagnosticBag diagnostics,
        TerraformState state
    ) =>
        name =>
            Saved(parsed, diagnostics) as ILiveSource
            ?? Connect(parsed, new(), [state], name);

    /// <summary>For a run that reads nothing live: a file that was named is still no typing mistake.</summary>
    public void NoteIdle(ParseResult parsed, DiagnosticBag diagnostics, string needs)
    {
        foreach (string path in parsed.GetValue(saved) ?? [])
        {
            parsed.Session.Read(path, diagnostics);
            diagnostics.Warn(
                Codes.Ignored,
                new Location(path),
                $"--live is read only with {needs}: add that, or leave it out"
            );
        }
    }

    private static Option<string[]> SavedOption(Command command, bool isOptional)
    {
        var option = command.AddOption<string[]>(
            "--live",
            "FILE",
            isOptional
                ? "Ask EC2 in place of the files, or saved output of 'aws ec2 describe-security-groups' and the like"
                : "Saved output of 'aws ec2 describe-security-groups' and the like, in place of EC2; repeatable"
        );
        option.Arity = isOptional ? ArgumentArity.ZeroOrMore : option.Arity;
        return option;
    }

    private SavedOutput? Saved(ParseResult parsed, DiagnosticBag diagnostics)
    {
        lock (saved)
        {
            if (output is null && parsed.GetValue(saved) is { Length: > 0 } paths)
            {
                var read = new SavedOutput();
                foreach (var file in paths.Select(path => parsed.Session.Read(path, diagnostics)))
                {
                    read.Add(file.Bytes, file.Name);
                }

                output = read;
            }

            return output;
        }
    }

    private Ec2Source Connect(
        ParseResult parsed,
        ProviderSpec provider,
        IEnumerable<TerraformState> states,
        string? ownRegion = null
    )
    {
        string? stackRegion = provider.Region;
        string? given = new[]
        {
            ownRegion ?? parsed.GetValue(region),
            stackRegion,
            RegionOf(parsed.Surroundings),
            states.SelectMany(state => state.Resources).FirstOrDefault(resource => resource.Region is not null)?.Region,
        }.FirstOrDefault(name => !string.IsNullOrEmpty(name));
        return stackRegion is null || given == stackRegion
            ? new Ec2Source(new AwsSession(provider, given, parsed.Surroundings))
            : throw new InputException(
                Codes.Ec2,
                $"the region is {given}, but Pulumi deploys this stack to {stackRegion}: pass --region {stackRegion}, "
                    + "or correct 'aws:region' in the stack"
            );
    }

    private static string? RegionOf(Surroundings surroundings) =>
        surroundings.Variable("AWS_REGION") ?? surroundings.Variable("AWS_DEFAULT_REGION");
}
