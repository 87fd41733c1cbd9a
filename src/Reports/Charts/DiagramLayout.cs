using PdSim.Documents;
using SkiaSharp;

namespace PdSim.Reports.Charts;

/// <summary>
/// States in a column. A move to the next state goes straight down; other moves down run on the right, and moves back
/// on the left. Each has a lane of its own, and a place of its own on every box, so no two names can meet.
/// </summary>
internal static class DiagramLayout
{
    private const float PortSpacing = 21;
    private const float LaneSpacing = 12;
    private const float BoxGap = 40;
    private const float WidestName = 200;

    public static ChartLayout Of(StateDiagram diagram)
    {
        var arrows = diagram
            .Arrows.Select(arrow => arrow with { Name = TextMetrics.Fit(arrow.Name, WidestName) })
            .ToList();
        var straight = arrows
            .Where(arrow => arrow.From is [var from] && from + 1 == arrow.To)
            .DistinctBy(arrow => arrow.To)
            .ToList();
        List<Arrow> Side(Func<int, int, bool> belongs) =>
            [
                .. arrows
                    .Except(straight)
                    .Select(arrow => arrow with { From = [.. arrow.From.Where(from => belongs(from, arrow.To))] })
                    .Where(arrow => arrow.From.Count > 0)
                    .OrderBy(arrow => arrow.From.Max(from => Math.Abs(from - arrow.To))),
            ];

        var left = Side((from, to) => from >= to);
        var right = Side((from, to) => from < to);
        var states = diagram.States.Select(state => TextMetrics.Fit(state, WidestName)).ToList();
        var half = Math.Max(50, (states.Max(TextMetrics.Width) / 2) + 14);
        var overhang = straight.Select(arrow => TextMetrics.Width(arrow.Name) + 8 - half).Append(0).Max();
        float Room(List<Arrow> side, float least) =>
            side.Select(arrow => TextMetrics.Width(arrow.Name) + 16).Append(least).Max() + 8;
        var leftRoom = Room(left, 0);
        var rightRoom = Room(right, overhang);
        var used = leftRoom + rightRoom + (2 * half) + ((left.Count + right.Count) * LaneSpacing);
        var width = (int)Math.Max(PlotFrame.Width, used + 16);
        var centre = ((width - used) / 2) + (left.Count * LaneSpacing) + leftRoom + half;

        var boxes = new List<SKRect>();
        for (var state = 0; state < states.Count; state++)
        {
            var ports = Math.Max(1, Math.Max(Ports(left, state).Count, Ports(right, state).Count));
            boxes.Add(
                SKRect.Create(
                    centre - half,
                    state == 0 ? 14 : boxes[^1].Bottom + BoxGap,
                    2 * half,
                    (ports * PortSpacing) + 12
                )
            );
        }

        var labels = boxes.Select((box, state) => new ChartLabel(states[state], box.MidX, box.MidY)).ToList();
        var lines = new List<SKPoint[]>();
        foreach (var arrow in straight)
        {
            lines.Add([new(centre, boxes[arrow.To - 1].Bottom), new(centre, boxes[arrow.To].Top)]);
            labels.Add(
                new ChartLabel(arrow.Name, centre + 8, boxes[arrow.To].Top - (BoxGap / 2) - 2, SKTextAlign.Left)
            );
        }

        foreach (var (side, sign, room) in new[] { (left, -1, leftRoom), (right, 1, rightRoom) })
        {
            foreach (var (lane, arrow) in side.Index())
            {
                float Port(int state, bool entering) =>
                    boxes[state].Top + 6 + ((Ports(side, state).IndexOf((lane, entering)) + 0.5f) * PortSpacing);
                var edge = centre + (sign * half);
                var x = centre + (sign * (half + room + (lane * LaneSpacing)));
                var y = Port(arrow.To, true);
                lines.AddRange(
                    arrow.From.Select(from =>
                        new SKPoint[]
                        {
                            new(edge, Port(from, false)),
                            new(x, Port(from, false)),
                            new(x, y),
                            new(edge, y),
                        }
                    )
                );
                labels.Add(
                    new ChartLabel(
                        arrow.Name,
                        edge + (sign * 14),
                        y - 10,
                        sign > 0 ? SKTextAlign.Left : SKTextAlign.Right
                    )
                );
            }
        }

        return new(
            width,
            (int)boxes[^1].Bottom + 10,
            canvas =>
            {
                lines.ForEach(line => DrawArrow(canvas, line));
                foreach (var (box, state) in boxes.Zip(diagram.States))
                {
                    DrawBox(canvas, box, diagram.Dead.Contains(state));
                }
            },
            labels
        );
    }

    private static List<(int Lane, bool Entering)> Ports(List<Arrow> side, int state) =>
        [
            .. side.Index().Where(lane => lane.Item.To == state).Select(lane => (lane.Index, true)),
            .. side.Index().Reverse().Where(lane => lane.Item.From.Contains(state)).Select(lane => (lane.Index, false)),
        ];

    public static void DrawArrow(SKCanvas canvas, SKPoint[] points, float cornerRadius = 8)
    {
        using var paint = new SKPaint
        {
            Color = Palette.Grey.ToSKColor(),
            IsAntialias = true,
            IsStroke = true,
            StrokeWidth = 1.25f,
        };
        using var rounded = new SKPath();
        rounded.MoveTo(points[0]);
        for (var corner = 1; corner < points.Length - 1; corner++)
        {
            rounded.ArcTo(points[corner], points[corner + 1], cornerRadius);
        }

        rounded.LineTo(points[^1]);
        canvas.DrawPath(rounded, paint);

        var tip = points[^1];
        var along = SKPoint.Normalize(points[^1] - points[^2]);
        using var head = new SKPath();
        head.AddPoly([
            tip,
            new(tip.X - (9 * along.X) - (4 * along.Y), tip.Y - (9 * along.Y) + (4 * along.X)),
            new(tip.X - (9 * along.X) + (4 * along.Y), tip.Y - (9 * along.Y) - (4 * along.X)),
        ]);
        paint.IsStroke = false;
        canvas.DrawPath(head, paint);
    }

    public static void DrawBox(SKCanvas canvas, SKRect box, bool dead)
    {
        using var paint = new SKPaint
        {
            Color = dead ? new SKColor(0xE9, 0xEB, 0xEF) : new SKColor(0xE3, 0xF0, 0xF9),
            IsAntialias = true,
            StrokeWidth = 1.25f,
        };
        canvas.DrawRoundRect(box, 8, 8, paint);
        paint.Color = Palette.Colour(dead ? null : 0).ToSKColor();
        paint.IsStroke = true;
        canvas.DrawRoundRect(box, 8, 8, paint);
    }
}
