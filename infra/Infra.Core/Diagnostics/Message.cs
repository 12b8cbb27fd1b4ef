namespace Infra.Core.Diagnostics;

/// <summary>A problem before it has a place and a severity.</summary>
/// <param name="Code">One of <see cref="Codes"/>.</param>
/// <param name="Text">What is wrong, and after a colon how to fix it.</param>
internal sealed record Message(string Code, string Text);
