using PdSim.Tables;

namespace PdSim.Modeling.Lookup;

/// <summary>A row, or a point some share of the way from one row to another.</summary>
internal readonly record struct RowMatch(int Row, int NextRow = 0, double Share = 0);

/// <summary>Finds a row by numeric keys: one level of sorted bands for each key.</summary>
internal sealed class RowIndex
{
    // Added to a key, so that an age of 64.99999999999999 falls in the band that starts at 65.
    private const double Allowance = 1e-9;

    private KeyRule rule;
    private double[] lows = [];
    private double[] highs = [];
    private RowIndex[]? children;
    private int[] rows = [];

    public IEnumerable<int> Rows => children is null ? rows : children.SelectMany(child => child.Rows);

    /// <summary>
    /// Every region of the keys that has a row. On an interpolated key, a region runs from one point to the next, and
    /// one more lies before the first point.
    /// </summary>
    public IEnumerable<(int Row, (double From, double Below)[] Bounds)> Regions()
    {
        if (lows.Length == 0)
        {
            return [(rows[0], [])];
        }

        double Below(int at) =>
            at == lows.Length - 1 && rule != KeyRule.Bands ? double.PositiveInfinity
            : rule == KeyRule.Interpolate ? lows[at + 1]
            : highs[at];
        var regions =
            from at in Enumerable.Range(0, lows.Length)
            from inner in children?[at].Regions() ?? [(rows[at], [])]
            select (inner.Row, inner.Bounds.Prepend((lows[at], Below(at))).ToArray());
        return rule == KeyRule.Interpolate ? regions.Prepend((rows[0], [(double.NegativeInfinity, lows[0])])) : regions;
    }

    /// <param name="bands">Each key's cell in each row; an interpolated key's point is its low end.</param>
    /// <param name="overlap">The error for two rows that cover the same values.</param>
    /// <param name="spend">Told of the work done, so that it can refuse too much.</param>
    public static RowIndex Build(
        List<int> rows,
        IReadOnlyList<NumberKey> keys,
        KeyBand[][] bands,
        Func<int, int, Exception> overlap,
        Action<int> spend,
        int level = 0
    )
    {
        if (keys.Count == 0)
        {
            return rows.Count > 1 ? throw overlap(rows[0], rows[1]) : new RowIndex { rows = [.. rows] };
        }

        var cells = bands[level];
        if (level == keys.Count - 1)
        {
            int[] sorted = [.. rows.OrderBy(row => cells[row].Low)];
            for (var i = 1; i < sorted.Length; i++)
            {
                if (
                    cells[sorted[i]].Low < cells[sorted[i - 1]].High
                    || cells[sorted[i]].Low == cells[sorted[i - 1]].Low
                )
                {
                    throw overlap(Math.Min(sorted[i - 1], sorted[i]), Math.Max(sorted[i - 1], sorted[i]));
                }
            }

            return new RowIndex
            {
                rule = keys[level].Rule,
                rows = sorted,
                lows = Array.ConvertAll(sorted, row => cells[row].Low),
                highs = Array.ConvertAll(sorted, row => cells[row].High),
            };
        }

        // Bands may differ from row to row, so cut them at every end that any row has.
        double[] cuts =
        [
            .. rows.Select(row => cells[row].Low).Concat(rows.Select(row => cells[row].High)).Distinct().Order(),
        ];
        var pieces = new List<int>?[cuts.Length];
        foreach (var row in rows)
        {
            for (var piece = Array.BinarySearch(cuts, cells[row].Low); cuts[piece] < cells[row].High; piece++)
            {
                spend(1);
                pieces[piece] ??= [];
                pieces[piece]!.Add(row);
            }
        }

        int[] filled = [.. Enumerable.Range(0, cuts.Length).Where(piece => pieces[piece] is not null)];
        return new RowIndex
        {
            rule = keys[level].Rule,
            lows = Array.ConvertAll(filled, piece => cuts[piece]),
            highs = Array.ConvertAll(filled, piece => cuts[piece + 1]),
            children = Array.ConvertAll(filled, piece => Build(pieces[piece]!, keys, bands, overlap, spend, level + 1)),
        };
    }

    /// <param name="missedKey">If no row matches, the key that fell outside its bands.</param>
    /// <param name="isPastLast">Whether it fell beyond the last of them.</param>
    public bool TryFind(ReadOnlySpan<double> keys, out RowMatch match, out int missedKey, out bool isPastLast)
    {
        match = default;
        isPastLast = false;
        var level = this;
        var at = 0;
        for (missedKey = 0; missedKey < keys.Length; missedKey++)
        {
            var value = keys[missedKey];
            if (double.IsNaN(value))
            {
                return false;
            }

            if (level.rule == KeyRule.Interpolate)
            {
                match = level.Between(value);
                return true;
            }

            at = level.LastStartingBy(value + Allowance);
            isPastLast = at == level.lows.Length - 1;
            if (at < 0 || (value + Allowance >= level.highs[at] && !(isPastLast && level.rule == KeyRule.HoldLast)))
            {
                return false;
            }

            level = level.children?[at] ?? level;
        }

        match = new RowMatch(level.rows[at]);
        return true;
    }

    private RowMatch Between(double value)
    {
        var at = LastStartingBy(value);
        return at < 0 || at == lows.Length - 1
            ? new(rows[Math.Max(at, 0)])
            : new(rows[at], rows[at + 1], (value - lows[at]) / (lows[at + 1] - lows[at]));
    }

    private int LastStartingBy(double value)
    {
        // Most keys are single years, one after another.
        var lows = this.lows;
        var at = double.ConvertToIntegerNative<int>(value - lows[0]);
        if ((uint)at < (uint)(lows.Length - 1) && lows[at] <= value && value < lows[at + 1])
        {
            return at;
        }

        at = 0;
        for (var left = lows.Length; left > 1; left -= left / 2)
        {
            at += lows[at + (left / 2)] <= value ? left / 2 : 0;
        }

        return lows[at] <= value ? at : -1;
    }
}
