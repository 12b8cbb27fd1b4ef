namespace Infra.Core.Model;

/// <summary>A group of a stack in the repository, as <c>PROJECT/STACK:KEY</c> names it.</summary>
internal sealed record RemoteGroup(string Project, string Stack, string Key)
{
    public string StackName => $"{Project}/{Stack}";

    /// <summary>Null for text of another form. No address has just one colon with a key after it.</summary>
    /// <param name="text">The name.</param>
    /// <param name="ownStack">The stack that <c>PROJECT:KEY</c> means.</param>
    public static RemoteGroup? Find(string text, string ownStack)
    {
        if (!text.Contains(':') || text.Split(':') is not [var owner, var key])
        {
            return null;
        }

        string[] parts = owner.Split('/');
        return
            parts.Length <= 2
            && Array.TrueForAll(parts, IsName)
            && parts[0].Any(char.IsAsciiLetter)
            && Model.Key.IsValid(key.ToLowerInvariant())
            ? new(parts[0], parts.ElementAtOrDefault(1) ?? ownStack, key.ToLowerInvariant())
            : null;
    }

    /// <summary>Whether text that stands for an ID is still such a name, since the group is not deployed yet.</summary>
    public static bool IsInPlaceOfId(string id) => id.Contains(':');

    public override string ToString() => $"{StackName}:{Key}";

    private static bool IsName(string text) =>
        text.Length > 0 && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.');
}
