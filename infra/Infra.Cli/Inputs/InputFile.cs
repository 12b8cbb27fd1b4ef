using Infra.Core.Reading.Files;
using Infra.Core.Spec;

namespace Infra.Cli.Inputs;

/// <summary>A file that is named on the command line, where <c>-</c> is standard input.</summary>
internal sealed record InputFile(byte[] Bytes, string Name)
{
    public static bool StandardInputIsUsed { get; private set; }

    /// <summary>Reads a JSON file as UTF-8.</summary>
    public static InputFile Read(string path, DiagnosticBag diagnostics)
    {
        var file = Read(path);
        return file with { Bytes = TextFile.ToUtf8(file.Bytes, file.Name, diagnostics) };
    }

    private static InputFile Read(string path)
    {
        const string StandardInput = "(standard input)";
        if (path != "-")
        {
            return new InputFile(new DiskFiles(".").Read(path, Limits.JsonBytes), path);
        }

        if (StandardInputIsUsed)
        {
            throw new InputException(CommandMessages.TwoStandardInputs());
        }

        StandardInputIsUsed = true;
        using var input = Console.OpenStandardInput();
        return new InputFile(DiskFiles.ReadAll(input, StandardInput, Limits.JsonBytes), StandardInput);
    }
}
