using PdSim.Documents;
using PdSim.Tables;

namespace PdSim.Statistics.Pages;

/// <summary>Lays out the groups of <c>--by</c>, and all rows together, in tables and charts.</summary>
internal sealed class GroupLayout(IEnumerable<IReadOnlyDictionary<string, string>> groups)
{
    private const int MostLines = 8;

    private readonly List<string> by = [.. groups.FirstOrDefault()?.Keys ?? []];

    public IReadOnlyList<string> Headers => by.Count > 0 ? by : ["Group"];

    /// <summary>The key columns of a CSV file. They are empty for all rows together.</summary>
    public IReadOnlyList<string> Columns => by;

    public static string Name(IReadOnlyDictionary<string, string> keys) =>
        keys.Count == 0 ? "All" : string.Join(", ", keys.Values);

    public IEnumerable<Cell> Cells(IReadOnlyDictionary<string, string> keys) =>
        Headers.Select((header, index) => (Cell)keys.GetValueOrDefault(header, index == 0 ? "All" : ""));

    public IEnumerable<object?> Values(IReadOnlyDictionary<string, string> keys) => by.Select(keys.GetValueOrDefault);

    /// <summary>
    /// Lines along the last key that holds ages or years, one for each value of the others; nothing if there is no such
    /// key.
    /// </summary>
    public static IEnumerable<Chart> Trend(
        string name,
        string caption,
        Axis axis,
        IReadOnlyList<(IReadOnlyDictionary<string, string> Keys, Interval Figure)> points
    )
    {
        var keys = points.SelectMany(point => point.Keys.Keys).Distinct();
        bool IsScale(string key) =>
            points.Select(point => Start(point.Keys[key])).ToHashSet() is { Count: > 2 } starts
            && !starts.Contains(null);
        if (keys.LastOrDefault(IsScale) is not { } along)
        {
            yield break;
        }

        var lines = points
            .GroupBy(point => string.Join(", ", point.Keys.Where(key => key.Key != along).Select(key => key.Value)))
            .ToList();
        if (lines.Count > MostLines)
        {
            yield break;
        }

        var series = lines.Select(
            (line, colour) =>
            {
                var ordered = line.Select(point => (At: Start(point.Keys[along])!.Value, point.Figure))
                    .OrderBy(point => point.At)
                    .ToList();
                return new Series(
                    line.Key,
                    [.. ordered.Select(point => point.At)],
                    [.. ordered.Select(point => point.Figure.Estimate)]
                )
                {
                    Colour = colour,
                    Low = [.. ordered.Select(point => point.Figure.Low)],
                    High = [.. ordered.Select(point => point.Figure.High)],
                };
            }
        );
        var areBands = points.Any(point => !int.TryParse(point.Keys[along], out _));
        yield return new XyChart(
            $"{name}-by-{along}",
            caption,
            new(areBands ? $"{along} (start of band)" : along, Unit.Plain) { Whole = true },
            axis with
            {
                Includes = [0],
            },
            [.. series]
        );
    }

    private static double? Start(string label) =>
        KeyBand.TryParse(label, out var band) && double.IsFinite(band.Low) ? band.Low : null;
}
