using Infra.Core.Spec;

namespace Infra.Core.Reading.Files;

/// <summary>Names the YAML and JSON files that describe groups for another tool.</summary>
internal static class OtherFormats
{
    /// <summary>The refusal for a playbook or a manifest. Null for anything else.</summary>
    public static InputException? Refusal(Setting root)
    {
        static bool IsPlayOrTask(Setting item) =>
            item["hosts"] is not null || item.Entries?.Exists(entry => IsModule(entry.Key)) == true;
        string? format = null;
        if (root["apiVersion"] is not null && root["kind"] is not null)
        {
            format = "a Kubernetes manifest";
        }
        else if (root.Items?.Exists(IsPlayOrTask) == true)
        {
            format = "an Ansible playbook";
        }

        string text = $"this is not a rule file, but {format}: take its live groups over with 'sgctl adopt --group-id "
            + "ID'";
        return format is null ? null : new(Codes.Syntax, text, new Location(root.Location.File));
    }

    private static bool IsModule(string key) => key.Split('.')[^1] is "ec2_group" or "ec2_security_group";
}
