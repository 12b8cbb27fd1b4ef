using Infra.Core.Spec;

namespace Infra.Core.Reading.Files;

/// <summary>Tells that sgctl is writing a project's files, or was killed while it did.</summary>
internal static class UnfinishedWrite
{
    public const string JournalName = ".sgctl-writing";

    /// <summary>Half of an adoption can be a valid project, which declares live groups as new.</summary>
    public static void Refuse(ProjectFiles files)
    {
        if (files.Exists(JournalName))
        {
            throw new InputException(
                Codes.FileAccess,
                "sgctl is writing this project, or was killed while it did, so the files may not fit together: run "
                    + "that command again, which completes or undoes the write",
                new Location(JournalName)
            );
        }
    }
}
