namespace Infra.Core.Diagnostics;

/// <summary>A problem before it has a place and a severity.</summary>
/// <param name="Code">One of <see cref="Codes"/>.</param>
/// <param name="Text">What is wrong, and after a colon how to fix it.</param>
/// <param name="Doubt">What an entry of <c>ruleFiles</c> would have to say to settle it, if one can.</param>
internal sealed record Message(string Code, string Text, Doubt? Doubt = null);

/// <summary>Something that only a file's owner can say. <c>sgctl add</c> makes a question of it.</summary>
internal abstract record Doubt;
