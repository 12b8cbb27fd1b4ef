using Infra.Core.Reading.Cells;
using Infra.Core.Reading.Entries;
using Infra.Core.Reading.Layouts;
using Infra.Core.Spec;

namespace Infra.Core.Reading.Infer;

/// <summary>Completes an entry that is not strict, for a <c>.tfvars</c>, JSON or YAML file.</summary>
internal static class VariableInference
{
    /// <summary>The group is the file's name, the protocol is tcp, and unknown keys are left unread.</summary>
    public static FileEntry Complete(Layout layout, FileReading file)
    {
        var unknownKeys = layout
            .Profiles.Values.Append(layout.Root)
            .SelectMany(Layout.KeysIn)
            .Where(key => Fields.Find(key.Key) == Field.Unknown)
            .GroupBy(key => key.Key);
        return layout.WithIgnored(file.Entry) with
        {
            Unread = unknownKeys.Where(same => !IsTypo(same)).Select(same => same.Key).ToHashSet(),
            Group = file.Name,
            TakesTcp = true,
        };
    }

    // 'protocl' stays an error, since ignoring it would turn a udp rule into tcp. 'descripton' changes no traffic.
    private static bool IsTypo(IGrouping<string, Entry> same) =>
        same.Any(key => key.Value.Entries is null) && !Fields.Find(Fields.Nearest(same.Key) ?? "").IsLabel();
}
