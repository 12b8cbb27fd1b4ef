namespace Infra.Core.Spec;

/// <summary>What is known of the stack's secret variables, by name.</summary>
/// <param name="Values">The values that Pulumi has decrypted.</param>
/// <param name="Ciphertexts">
/// The encrypted forms in the stack file. Each setting of a value encrypts it anew, so equal text means an equal value,
/// and no more is known.
/// </param>
internal sealed record SecretVariables(
    IReadOnlyDictionary<string, string> Values,
    IReadOnlyDictionary<string, string> Ciphertexts
)
{
    public string? NameOf(string ciphertext) => Ciphertexts.FirstOrDefault(secret => secret.Value == ciphertext).Key;

    /// <summary>The peer with a decrypted secret filled in. Any other peer stays as it is.</summary>
    public Peer Reveal(Peer peer) =>
        peer.Variable is { } name && Values.TryGetValue(name, out string? value) ? Peer.Parse(value) : peer;
}
