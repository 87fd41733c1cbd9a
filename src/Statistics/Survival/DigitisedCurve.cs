using PdSim.Documents;
using PdSim.Statistics.Input;

namespace PdSim.Statistics.Survival;

internal readonly record struct CurvePoint(double Time, double Survival);

/// <summary>Reads the points of a published Kaplan-Meier figure, and mends what a hand's slips explain.</summary>
internal static class DigitisedCurve
{
    private const string Time = "time";
    private const string Survival = "survival";

    // As a share of an axis. A larger error is a wrong point, not an unsteady hand.
    private const double LargestSlip = 0.05;

    /// <summary>Points after time 0, at rising times, that never rise.</summary>
    /// <param name="file">With columns time and survival.</param>
    /// <param name="notes">Takes a notice of each kind of mending.</param>
    /// <param name="warnings">Takes doubts about the file.</param>
    public static List<CurvePoint> Read(DataFile file, List<string> notes, List<string> warnings)
    {
        var data = Dataset.Read(file, [Time, Survival]);
        var times = data.Numbers(Time);
        var survival = data.Numbers(Survival);
        void Notice(IEnumerable<int> rows, string what)
        {
            if (rows.ToList() is [var first, ..] all)
            {
                data.Notes.Add(
                    $"Mended {PlainText.Count(all.Count, "point")} {what}, the first on line {data.LineOf(first)}."
                );
            }
        }

        if (survival.Count(value => value > 1 + LargestSlip) * 2 > survival.Length)
        {
            survival = Array.ConvertAll(survival, value => value / 100);
            data.Notes.Add("Survival is read as percentages.");
        }

        CheckRanges(data, times, survival);
        var rows = Enumerable.Range(0, data.Rows).ToList();
        Notice(rows.Where(row => times[row] < 0 || survival[row] is < 0 or > 1), "just outside the axes");
        Notice(rows.Skip(1).Where(row => times[row] < times[row - 1]), "out of order, by sorting");
        rows = [.. rows.OrderBy(row => times[row]).ThenByDescending(row => survival[row])];
        Notice(
            rows.Where((row, index) => index > 0 && times[row] == times[rows[index - 1]]),
            "at a repeated time, by taking the lowest"
        );

        var points = new List<CurvePoint>();
        var risen = new List<int>();
        var lowest = 1.0;
        foreach (var row in rows)
        {
            var value = Math.Clamp(survival[row], 0, 1);
            if (value > lowest + LargestSlip && !IsCornerOfStep(row, rows, times, survival))
            {
                throw data.CellFault(
                    row,
                    Survival,
                    $"rises from {lowest:P1} at an earlier time, and survival cannot rise; correct one of the points, "
                        + "or give 1 minus a curve of cumulative incidence"
                );
            }

            if (value > lowest)
            {
                risen.Add(row);
            }

            lowest = Math.Min(lowest, value);
            if (points.Count > 0 && points[^1].Time == times[row])
            {
                points[^1] = new(times[row], lowest);
            }
            else if (times[row] > 0)
            {
                points.Add(new(times[row], lowest));
            }
        }

        Notice(risen, "where survival rose, by keeping it level");
        notes.AddRange(data.Notes);
        warnings.AddRange(data.Warnings);
        return points.Count > 0 ? points : throw data.Fault("the curve has no point after time 0");
    }

    // The top of a tall step, which came first in the file but was clicked a little to the right of its foot.
    private static bool IsCornerOfStep(int row, List<int> rows, double[] times, double[] survival) =>
        row + 1 < times.Length
        && times[row + 1] < times[row]
        && times[row] - times[row + 1] < 0.01 * times[rows[^1]]
        && (row == 0 || survival[row] <= survival[row - 1] + LargestSlip);

    private static void CheckRanges(Dataset data, double[] times, double[] survival)
    {
        var earliest = -0.01 * Math.Max(0, times.Max());
        if (Array.FindIndex(times, time => time < earliest) is >= 0 and var early)
        {
            throw data.CellFault(early, Time, "is negative, and a time is counted from 0");
        }

        if (Array.FindIndex(survival, value => value is < -LargestSlip or > 1 + LargestSlip) is >= 0 and var outside)
        {
            throw data.CellFault(outside, Survival, "is out of range; give every point from 0 to 1, or from 0 to 100");
        }
    }
}
