using System.Text.Json;
using System.Text.Json.Serialization;
using Infra.Core.Spec;

namespace Infra.Core.Code;

/// <summary>The JSON in which a program describes itself to sgctl. It is never stored.</summary>
internal static class DescriptionJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        // What newer libraries say must not be passed over.
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        Converters =
        {
            new As<Peer, string>(peer => peer.Value, ReadPeer),
            new As<Service, int?[]>(one => [one.Protocol.Number, one.FromPort, one.ToPort], ReadService),
            new As<VpcSpec, string>(vpc => vpc.IsSupplied ? "supplied" : $"{vpc.Id}{vpc.Cidr}", ReadVpc),
        },
    };

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Options);

    /// <exception cref="JsonException">It is not what these libraries write.</exception>
    public static T Read<T>(string json) => JsonSerializer.Deserialize<T>(json, Options) ?? throw new JsonException();

    private static Peer ReadPeer(string text)
    {
        if (text is ['$', '{', .. var name, '}'])
        {
            return Peer.FromVariable(name);
        }

        return RemoteGroup.Find(text, ownStack: "") is null ? Peer.Parse(text) : Peer.InStack(text);
    }

    private static Service ReadService(int?[] numbers) =>
        Service.Of(Protocol.FromNumber(numbers[0] ?? -1), numbers[1] ?? -1, numbers[2] ?? -1);

    private static VpcSpec ReadVpc(string text) =>
        text switch
        {
            "" => VpcSpec.Default,
            "supplied" => VpcSpec.Supplied,
            _ when text.Contains('/') => VpcSpec.Create(text),
            _ => VpcSpec.Existing(text),
        };

    /// <summary>Writes a value whose constructor is private in a plainer form.</summary>
    private sealed class As<T, TPlain>(Func<T, TPlain> write, Func<TPlain, T> read) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            read(JsonSerializer.Deserialize<TPlain>(ref reader, options)!);

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, write(value), options);
    }
}
