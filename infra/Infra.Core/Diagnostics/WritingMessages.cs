namespace Infra.Core.Diagnostics;

/// <summary>The messages about writing files and projects.</summary>
internal static class WritingMessages
{
    public static Message CannotWrite(string message) =>
        new(Codes.FileAccess, $"cannot write the file, so nothing was changed: {message}");

    public static Message FileChangedMeanwhile() =>
        new(Codes.FileAccess, "this file changed while sgctl ran, so nothing was written: run the command again");

    public static Message KilledWriteConflicts(string names, string otherNames) =>
        new(
            Codes.FileAccess,
            $"a write was killed after {names}, and both those and {otherNames} may have been edited "
                + $"since: take your edits out of {otherNames}, run this again, and then put them back"
        );

    public static Message NotOurFile() =>
        new(Codes.FileAccess, "sgctl did not write this file: move it, or choose another --out");

    public static Message OtherWriter(string message) =>
        new(
            Codes.FileAccess,
            $"another run of sgctl is writing here, or its write cannot be completed ({message}): try again"
        );

    public static Message LibrariesAreNewer(object groups, string toolVersion) =>
        new(Codes.Libraries, $"the libraries are of {groups}, and sgctl of {toolVersion}: upgrade sgctl");

    public static Message LibrariesDiffer(string version, string toolVersion, string detail) =>
        new(Codes.Libraries, $"the program's libraries are of {version}, and sgctl of {toolVersion}: " + detail);

    public static Message NoLibraryReference() =>
        new(
            Codes.Libraries,
            "this project has no reference to the libraries as 'sgctl init' writes it: pack them as the "
                + "manual's page on components says"
        );

    public static Message CannotAddSetting() =>
        new(
            Codes.Setting,
            "sgctl cannot add a setting to this file without rewriting it: put 'config:' on a line of its own, "
                + "with one setting on each line below"
        );

    public static Message DataLacksSettings() =>
        new(Codes.HiddenValue, "sgctl cannot read all settings, so groups may be missing: pass --config-json");

    public static Message ExportLacksSettings() =>
        new(
            Codes.HiddenValue,
            "the export would lack the settings that sgctl cannot read, and "
                + "Terraform would delete what they declare: pass --config-json"
        );
}
