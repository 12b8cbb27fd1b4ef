namespace Infra.Stacks.Programs;

/// <summary>The person who can be asked.</summary>
internal interface IUser
{
    /// <exception cref="InputException">No one is there to answer.</exception>
    bool Confirm(string question);

    /// <summary>Asks for a text that is not shown. Null where there is no terminal.</summary>
    string? AskSecret(string prompt);
}
