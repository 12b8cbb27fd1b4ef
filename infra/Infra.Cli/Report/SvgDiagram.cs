using System.Text;
using Infra.Stacks.Review;
using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.Layered;

namespace Infra.Cli.Report;

/// <summary>Draws the flows from left to right, as MSAGL lays them out.</summary>
internal static class SvgDiagram
{
    // The page uses a monospaced font of 12 pixels, so text can be measured without a browser.
    private const double CharacterWidth = 7.3,
        LineHeight = 15,
        Margin = 12;

    public static string Draw(ReportContent content)
    {
        var flows = content.Graph;
        var graph = new GeometryGraph();
        var nodes = flows.Nodes.ToDictionary(
            node => node.Id,
            node => new Node(
                CurveFactory.CreateRectangle(
                    (node.Lines.Max(line => line.Length) * CharacterWidth) + 24,
                    (node.Lines.Count * LineHeight) + (node.Group is null ? 8 : 20),
                    new Point()
                ),
                node
            )
        );
        var edges = flows.Edges.ConvertAll(flow =>
        {
            var edge = new Edge(nodes[flow.From.Id], nodes[flow.To.Id]) { UserData = flow };
            edge.Label = new Label((flow.Label.Length * CharacterWidth) + 6, LineHeight + 4, edge);
            edge.EdgeGeometry.TargetArrowhead = new Arrowhead { Length = 8 };
            return edge;
        });
        nodes.Values.ToList().ForEach(graph.Nodes.Add);
        edges.ForEach(graph.Edges.Add);
        var settings = new SugiyamaLayoutSettings
        {
            Transformation = PlaneTransformation.Rotation(Math.PI / 2),
            NodeSeparation = 14,
            LayerSeparation = 30,
        };
        if (nodes.Count > 0)
        {
            new LayeredLayout(graph, settings).Run();
        }

        graph.UpdateBoundingBox();
        var box = nodes.Count > 0 ? graph.BoundingBox : new Rectangle(0, 0, 0, 0);
        double width = box.Width + (2 * Margin),
            height = box.Height + (2 * Margin);
        var svg = new StringBuilder(
            $"<svg role=\"group\" aria-label=\"Groups and flows\" width=\"{width:F0}\" "
                + $"height=\"{height:F0}\" viewBox=\"{box.Left - Margin:F0} {box.Bottom - Margin:F0} "
                + $"{width:F0} {height:F0}\">\n"
        );
        svg.AppendJoin("", edges.Select(edge => Arrow(edge, content))).AppendJoin("", nodes.Values.Select(Box));
        return svg.Append("</svg>").ToString();
    }

    private static string Box(Node placed)
    {
        var (node, box) = ((FlowNode)placed.UserData, placed.BoundingBox);
        string kind =
            node.Group is { } key ? $"group\" tabindex=\"0\" role=\"button\" data-group=\"{HtmlReport.Escape(key)}"
            : node.IsInternet ? "internet"
            : "outside";
        return $"<g id=\"{node.Id}\" class=\"node {kind}\"><rect x=\"{box.Left:F0}\" y=\"{box.Bottom:F0}\" "
            + $"width=\"{box.Width:F0}\" height=\"{box.Height:F0}\" rx=\"{(node.Group is null ? 11 : 4)}\"/>"
            + string.Concat(
                node.Lines.Select(
                    (line, i) =>
                        Text(box.Center + new Point(0, (i - ((node.Lines.Count - 1) / 2.0)) * LineHeight), line)
                )
            )
            + "</g>\n";
    }

    private static string Arrow(Edge edge, ReportContent content)
    {
        var flow = (FlowEdge)edge.UserData;
        var (end, tip) = (edge.Curve.End, edge.EdgeGeometry.TargetArrowhead.TipPosition);
        var side = (tip - end).Rotate90Ccw() * 0.45;
        return $"<g class=\"edge{(flow.IsBlocked ? " blocked" : "")} {content.UseOf(flow.Rules)}\" "
            + $"data-from=\"{flow.From.Id}\" data-to=\"{flow.To.Id}\">"
            + $"<path d=\"M{At(edge.Curve.Start)}{Path(edge.Curve)}\"/><polygon points=\"{At(tip)} {At(end + side)} "
            + $"{At(end - side)}\"/>"
            + $"{Text(edge.Label.Center, flow.Label)}</g>\n";
    }

    private static string Path(ICurve curve) =>
        curve switch
        {
            Curve parts => string.Concat(parts.Segments.Select(Path)),
            CubicBezierSegment bezier => $"C{At(bezier.B(1))} {At(bezier.B(2))} {At(bezier.B(3))}",
            LineSegment => $"L{At(curve.End)}",
            _ => string.Concat(
                Enumerable
                    .Range(1, 12)
                    .Select(i => $"L{At(curve[curve.ParStart + ((curve.ParEnd - curve.ParStart) * i / 12)])}")
            ),
        };

    private static string Text(Point center, string text) =>
        $"<text x=\"{center.X:F0}\" y=\"{center.Y:F0}\">{HtmlReport.Escape(text)}</text>";

    private static string At(Point point) => $"{point.X:F1},{point.Y:F1}";
}
