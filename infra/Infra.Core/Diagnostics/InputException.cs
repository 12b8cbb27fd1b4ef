namespace Infra.Core.Diagnostics;

/// <summary>A value or file that cannot be used. Readers turn it into a <see cref="Diagnostic"/>.</summary>
public sealed class InputException : Exception
{
    internal InputException(string code, string message, Location? location = null)
        : base(message)
    {
        Code = code;
        Location = location;
    }

    internal InputException(Message message, Location? location = null)
        : this(message.Code, message.Text, location) => Doubt = message.Doubt;

    public string Code { get; }

    public Location? Location { get; }

    internal Doubt? Doubt { get; }
}
