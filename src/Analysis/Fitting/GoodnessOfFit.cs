using PdSim.Analysis.Framing;

namespace PdSim.Analysis.Fitting;

/// <summary>Regresses observed values on predicted ones.</summary>
internal static class GoodnessOfFit
{
    public static Fit InFirstFile(List<ObservedRow> rows) => Of(rows.Where(row => row.File == rows[0].File));

    /// <summary>For each file, and within it each sex and each year.</summary>
    public static IEnumerable<Fit> InEachPart(List<ObservedRow> rows)
    {
        foreach (var file in rows.GroupBy(row => (row.File, row.Measure)))
        {
            Fit Part(IEnumerable<ObservedRow> part, Dictionary<string, string> keys) =>
                Of(part) with
                {
                    File = file.Key.File,
                    Measure = file.Key.Measure,
                    Keys = keys,
                };
            IEnumerable<Fit> By(string key) =>
                file.Where(row => row.Keys.ContainsKey(key))
                    .GroupBy(row => row.Keys[key])
                    .Select(part => Part(part, new() { [key] = part.Key }));

            foreach (var fit in By("sex").Concat(By("year")).Prepend(Part(file, [])))
            {
                yield return fit;
            }
        }
    }

    private static Fit Of(IEnumerable<ObservedRow> rows)
    {
        var points = rows.Where(row => row.Predicted is not null)
            .Select(row => (X: row.Predicted!.Value, Y: row.Observed))
            .ToList();
        if (points.Count == 0)
        {
            return new Fit { Points = 0 };
        }

        var meanX = points.Average(point => point.X);
        var meanY = points.Average(point => point.Y);
        var centred = points.ConvertAll(point =>
            (X: MeasureSet.Minus(point.X, meanX), Y: MeasureSet.Minus(point.Y, meanY))
        );
        var xx = centred.Sum(point => point.X * point.X);
        var xy = centred.Sum(point => point.X * point.Y);
        var yy = centred.Sum(point => point.Y * point.Y);
        return new Fit
        {
            Intercept = MeasureSet.Defined(meanY - (xy / xx * meanX)),
            Slope = MeasureSet.Defined(xy / xx),
            RSquared = MeasureSet.Defined(Math.Min(1, xy / xx * (xy / yy))),
            Rmse = MeasureSet.Defined(Math.Sqrt(points.Average(point => (point.Y - point.X) * (point.Y - point.X)))),
            Points = points.Count,
        };
    }
}
