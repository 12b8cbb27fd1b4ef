using Infra.Core.Reading.Files;
using Infra.Core.Settings;

namespace Infra.Deploy.Engine;

/// <summary>Reads the output of <c>pulumi config --json --show-secrets</c>.</summary>
internal static class ConfigJson
{
    private const string Expected = "the output of 'pulumi config --json --show-secrets'";

    public static PulumiConfig Read(byte[] bytes, string path) =>
        JsonFile.Read(bytes, path, Expected, root =>
        {
            var values = new Dictionary<string, string>();
            var secrets = new HashSet<string>();
            foreach (var key in root.EnumerateObject())
            {
                values[key.Name] = key.Value.Child("objectValue")?.GetRawText()
                    ?? key.Value.Child("value")?.GetString()
                    ?? throw JsonFile.WrongKind(path, Expected);
                if (key.Value.Flag("secret"))
                {
                    secrets.Add(key.Name);
                }
            }

            return new PulumiConfig(null, values.GetValueOrDefault, secrets) { Values = values };
        });
}
