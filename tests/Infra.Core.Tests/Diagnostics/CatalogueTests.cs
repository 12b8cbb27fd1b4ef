using System.Xml.Linq;

namespace Infra.Core.Tests.Diagnostics;

public class CatalogueTests
{
    private const string TableHead = "| Code | Cause | Fix |\n|---|---|---|\n";

    [Fact]
    public void Codes_are_unique() => Assert.Distinct(typeof(Codes).GetFields().Select(field => field.GetValue(null)));

    [Fact]
    public void The_page_of_codes_is_generated_from_the_catalogue()
    {
        var members = XDocument
            .Load(Path.ChangeExtension(typeof(Codes).Assembly.Location, "xml"))
            .Descendants("member")
            .ToDictionary(member => member.Attribute("name").Value);
        static string Markdown(XElement text) =>
            string.Concat(text.Nodes().Select(node => node is XElement code ? $"`{code.Value}`" : ((XText)node).Value));
        var rows = typeof(Codes)
            .GetFields()
            .Select(field =>
            {
                var member = members[$"F:{typeof(Codes).FullName}.{field.Name}"];
                var (cause, fix) = (Markdown(member.Element("summary")), Markdown(member.Element("remarks")));
                return $"| {field.GetValue(null)} | {cause} | {fix} |\n";
            });
        string page = File.ReadAllText(Checkout.At("docs/diagnostics.md"));
        ManualPage.Is("docs/diagnostics.md", page.Split(TableHead)[0] + TableHead + string.Concat(rows));
    }
}
