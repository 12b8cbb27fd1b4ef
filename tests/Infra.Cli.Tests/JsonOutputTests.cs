using System.Text.Json.Nodes;
using Infra.Cli.Inputs;
using Infra.Cli.Json;

namespace Infra.Cli.Tests;

public class JsonOutputTests : ProjectTest
{
    [Fact]
    public void A_long_document_is_written_in_large_pieces_and_never_held_whole()
    {
        var rows = Enumerable.Range(1, 2000).Select(port => $"g{port / 50},in,tcp,{port},10.0.0.0/8,\n");
        Project.Stack("", Head + string.Concat(rows));
        using var output = new RecordingStream();
        var session = new Session(Project.Path, new Dictionary<string, string>(), Stream.Null, output, Stream.Null);

        Assert.Equal(0, Commands.Sgctl.Run(["preview", "--json"], session));

        Assert.Equal(2000, JsonNode.Parse(output.ToArray())["rules"].AsArray().Count);
        Assert.InRange(output.Writes.Count, 5, 30);
        Assert.InRange(output.Writes.Max(), 1, 1 << 16);
    }

    [Fact]
    public void A_value_that_is_longer_than_the_buffer_is_written_whole()
    {
        string name = new('x', 200_000);
        using var output = new MemoryStream();

        new JsonFields(new EmptyList("before"), new EmptyList(name), new EmptyList("after")).WriteTo(output);

        Assert.Equal(["before", name, "after"], JsonNode.Parse(output.ToArray()).AsObject().Select(field => field.Key));
    }

    private sealed class RecordingStream : MemoryStream
    {
        public List<int> Writes { get; } = [];

        public override void Write(byte[] buffer, int offset, int count)
        {
            Writes.Add(count);
            base.Write(buffer, offset, count);
        }
    }
}
