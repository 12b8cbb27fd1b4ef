using System.Text;
using CsCheck;
using Infra.FlowLogs.Reading;

namespace Infra.FlowLogs.Tests;

public class FieldSplitterTests
{
    [Fact]
    public void A_line_of_any_length_is_cut_as_by_Split() =>
        Gen.String[Gen.Char["abcd "], 0, 70]
            .Check(5000, line =>
            {
                var splitter = new FieldSplitter(Encoding.UTF8.GetBytes(line), (byte)' ');
                var fields = new List<string>();
                while (!splitter.IsAtEnd)
                {
                    fields.Add(Encoding.UTF8.GetString(splitter.Next()));
                }

                Assert.Equal(line.Split(' '), fields);
            });
}
