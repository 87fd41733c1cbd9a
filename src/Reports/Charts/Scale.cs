using PdSim.Documents;

namespace PdSim.Reports.Charts;

/// <summary>An axis's ends and ticks, in the coordinates that are plotted: logarithms, on a logarithmic axis.</summary>
internal sealed record Scale(double Low, double High, IReadOnlyList<(double At, string Text)> Ticks)
{
    private static readonly int[] RoundDigits = [1, 2, 5];

    public float WidestTick => Ticks.Select(tick => TextMetrics.Width(tick.Text)).DefaultIfEmpty().Max();

    /// <summary>Where a value is plotted; NaN if it cannot be.</summary>
    public static double Place(Axis axis, double? value) =>
        value is not { } number ? double.NaN
        : !axis.Logarithmic ? number
        : number > 0 ? Math.Log10(number)
        : double.NaN;

    /// <summary>The scale that holds these values, with as many round ticks as fit.</summary>
    /// <param name="axis">The axis.</param>
    /// <param name="values">What it must hold.</param>
    /// <param name="length">Its length in pixels.</param>
    /// <param name="across">Whether labels lie side by side along it.</param>
    /// <param name="margin">The share of its span to add at an end that the data set.</param>
    public static Scale Of(Axis axis, IEnumerable<double?> values, float length, bool across, double margin = 0.04)
    {
        var fixedEnds = axis.Includes.Select(value => Place(axis, value)).Where(double.IsFinite).ToList();
        var places = values
            .Select(value => Place(axis, value))
            .Where(double.IsFinite)
            .Concat(fixedEnds)
            .DefaultIfEmpty()
            .ToList();
        var low = places.Min();
        var high = places.Max();
        if (high - low <= Math.Max(1e-9 * Math.Abs(high), 1e-200))
        {
            var half = axis.Whole || axis.Logarithmic || Math.Abs(high) < 1e-100 ? 1 : Math.Abs(high) * 0.05;
            low -= half;
            high += half;
        }

        var pad = (high - low) * margin;
        low = fixedEnds.Contains(low) ? low : low - pad;
        high = fixedEnds.Contains(high) ? high : high + pad;
        var choices = axis.Logarithmic && high - low > 0.6 ? Multiples(axis, low, high) : Steps(axis, low, high);
        return choices.Select(ticks => new Scale(low, high, ticks)).First(scale => scale.Fits(length, across));
    }

    /// <summary>One place for each label, from 0, with only as many labelled as fit.</summary>
    public static Scale OfLabels(IReadOnlyList<string> labels, float length, bool across) =>
        Enumerable
            .Range(1, labels.Count)
            .Select(every => new Scale(
                -0.5,
                labels.Count - 0.5,
                [.. labels.Select((text, index) => ((double)index, text)).Where((_, index) => index % every == 0)]
            ))
            .First(scale => scale.Fits(length, across));

    private static IEnumerable<List<(double, string)>> Steps(Axis axis, double lowPlace, double highPlace)
    {
        var (low, high) = axis.Logarithmic ? (Math.Pow(10, lowPlace), Math.Pow(10, highPlace)) : (lowPlace, highPlace);
        for (var power = Math.Floor(Math.Log10((high - low) / 8)); ; power++)
        {
            foreach (
                var step in RoundDigits
                    .Select(digit => digit * Math.Pow(10, power))
                    .Where(step => (high - low) / step <= 8.5 && (!axis.Whole || step >= 1))
            )
            {
                var first = (long)Math.Ceiling((low / step) - 1e-9);
                var last = (long)Math.Floor((high / step) + 1e-9);
                var largest = Math.Max(Math.Abs(first), Math.Abs(last)) * step;
                yield return
                [
                    .. Enumerable
                        .Range(0, (int)(last - first + 1))
                        .Select(index => (first + index) * step)
                        .Select(value => (Place(axis, value), axis.Unit.Tick(value, step, largest))),
                ];
            }
        }
    }

    private static IEnumerable<List<(double, string)>> Multiples(Axis axis, double low, double high)
    {
        List<(double, string)> At(int[] digits, int every) =>
            [
                .. from power in Enumerable.Range((int)Math.Floor(low), (int)(Math.Ceiling(high) - Math.Floor(low)) + 1)
                where power % every == 0
                from digit in digits
                let value = digit * Math.Pow(10, power)
                where Math.Log10(value) >= low - 1e-9 && Math.Log10(value) <= high + 1e-9
                select (Math.Log10(value), axis.Unit.Tick(value, value, value)),
            ];

        return Enumerable.Range(1, 1000).Select(every => At([1], every)).Prepend(At(RoundDigits, 1));
    }

    private bool Fits(float length, bool across) =>
        Ticks
            .Zip(Ticks.Skip(1))
            .All(pair =>
                (pair.Second.At - pair.First.At) / (High - Low) * length
                >= (
                    across
                        ? ((TextMetrics.Width(pair.First.Text) + TextMetrics.Width(pair.Second.Text)) / 2) + 16
                        : TextMetrics.LineHeight + 4
                )
            );
}
