namespace Infra.Core.Diagnostics;

/// <summary>
/// An entry of the catalogue, which is the classes <c>…Messages</c> beside this one. An entry that is a plain string
/// is the reason that another entry gives.
/// </summary>
/// <param name="Code">One of <see cref="Codes"/>.</param>
/// <param name="Text">What is wrong, and after a colon how to fix it.</param>
internal sealed record Message(string Code, string Text);
