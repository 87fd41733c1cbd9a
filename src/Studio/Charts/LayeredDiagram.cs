using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.Layered;
using PdSim.Documents;
using PdSim.Reports.Charts;
using SkiaSharp;

namespace PdSim.Studio.Charts;

/// <summary>A model's states in layers, as MSAGL places them, so that few arrows cross.</summary>
internal static class LayeredDiagram
{
    /// <summary>Past this the layout would keep the typist waiting, and the report's plain column is used.</summary>
    private const int MostArrows = 150;

    /// <summary>A move that leaves more states than this, such as death, is drawn once.</summary>
    private const int MostOrigins = 4;

    private const float Margin = 12;
    private const float WidestName = 190;
    private const int PointsOnACurve = 40;

    public static DrawnChart Draw(StateDiagram diagram)
    {
        var names = diagram.States.ToList();
        var arrows = diagram
            .Arrows.SelectMany(arrow => Origins(diagram, arrow, names).Select(from => (from, arrow)))
            .GroupBy(link => (From: link.from, link.arrow.To), link => link.arrow.Name)
            .ToList();
        if (arrows.Count > MostArrows || names.Count > MostArrows)
        {
            return DrawnChart.Of(diagram);
        }

        var labels = names.ConvertAll(name => TextMetrics.Fit(name, 2 * WidestName));
        var nodes = labels.ConvertAll(label => new Node(
            CurveFactory.CreateRectangleWithRoundedCorners(Math.Max(70, TextMetrics.Width(label) + 24), 32, 8, 8, new())
        ));
        var graph = new GeometryGraph();
        nodes.ForEach(graph.Nodes.Add);
        foreach (var moves in arrows)
        {
            string[] lines = [.. moves.Distinct().Select(name => TextMetrics.Fit(name, WidestName))];
            var edge = new Edge(nodes[moves.Key.From], nodes[moves.Key.To]) { UserData = lines };
            edge.Label = new Label(lines.Max(TextMetrics.Width) + 8, lines.Length * TextMetrics.LineHeight, edge);
            graph.Edges.Add(edge);
        }

        new LayeredLayout(graph, new SugiyamaLayoutSettings { NodeSeparation = 24, LayerSeparation = 20 }).Run();
        return new(diagram, LayoutOf(graph, labels, index => diagram.Dead.Contains(names[index])));
    }

    // A move from many states starts at a box that stands for them all, which is added to the names.
    private static IReadOnlyList<int> Origins(StateDiagram diagram, Arrow arrow, List<string> names)
    {
        if (arrow.From.Count <= MostOrigins)
        {
            return arrow.From;
        }

        var others = diagram
            .States.Where((state, index) => !arrow.From.Contains(index) && !diagram.Dead.Contains(state))
            .ToList();
        if (others.Count > 2)
        {
            return arrow.From;
        }

        var name = "Any living state" + (others.Count == 0 ? "" : $" but {PlainText.List(others)}");
        if (!names.Contains(name))
        {
            names.Add(name);
        }

        return [names.IndexOf(name)];
    }

    private static ChartLayout LayoutOf(GeometryGraph graph, List<string> names, Func<int, bool> isDead)
    {
        graph.UpdateBoundingBox();
        var bounds = graph.BoundingBox;
        SKPoint At(Point point) => new((float)(point.X - bounds.Left) + Margin, (float)(bounds.Top - point.Y) + Margin);
        ChartLabel Text(string text, Point centre) => new(text, At(centre).X, At(centre).Y);
        SKPoint[] Along(ICurve curve) =>
            [
                .. Enumerable
                    .Range(0, PointsOnACurve + 1)
                    .Select(step => At(curve[curve.GetParameterAtLength(curve.Length * step / PointsOnACurve)])),
            ];

        IEnumerable<ChartLabel> NamesOn(Edge edge)
        {
            var top = At(edge.Label.BoundingBox.LeftTop).Y;
            return ((string[])edge.UserData).Select(
                (name, line) =>
                    new ChartLabel(name, At(edge.Label.Center).X, top + ((line + 0.5f) * TextMetrics.LineHeight))
            );
        }

        var moveNames = graph.Edges.SelectMany(NamesOn).ToList();
        var lines = graph.Edges.Select(edge => Along(edge.Curve)).ToList();
        return new(
            (int)(bounds.Width + (2 * Margin)),
            (int)(bounds.Height + (2 * Margin)),
            canvas =>
            {
                lines.ForEach(line => DiagramLayout.DrawArrow(canvas, line, cornerRadius: 0));
                // An arrow may pass behind a name.
                using var paper = new SKPaint { Color = SKColors.White.WithAlpha(220) };
                moveNames.ForEach(name => canvas.DrawRect(name.Box, paper));
                foreach (var (index, node) in graph.Nodes.Index())
                {
                    var box = SKRect.Create(At(node.BoundingBox.LeftTop), new((float)node.Width, (float)node.Height));
                    DiagramLayout.DrawBox(canvas, box, isDead(index));
                }
            },
            [.. graph.Nodes.Select((node, index) => Text(names[index], node.Center)), .. moveNames]
        );
    }
}
