using PdSim.Documents;
using PdSim.Statistics.Survival;

namespace PdSim.Statistics.Pages;

/// <summary>The figures by which a reviewer chooses among survival curves (Latimer, 2011: NICE's TSD 14).</summary>
internal sealed class SurvivalCharts(SurvivalResult result)
{
    private const int CurvePoints = 120;
    private const int MostStepsDrawn = 600;
    private const int MostResidualCharts = 12;

    private readonly string? unit = result.Unit?.ToString().ToLowerInvariant();
    private readonly double followUp = result.KaplanMeier.Values.Max(arm => arm.FollowUp);

    private static Axis SurvivalAxis => new("Survival", Unit.Percent) { Includes = [0, 1] };

    private Axis TimeAxis => new(unit is null ? "Time" : $"Time in {unit}", Unit.Number) { Includes = [0] };

    public static IEnumerable<Section> Sections(SurvivalResult result)
    {
        var charts = new SurvivalCharts(result);
        yield return new(
            "Observed survival",
            [charts.Observed(), .. charts.LogCumulativeHazards(), .. charts.Residuals()]
        );
        foreach (var arm in result.KaplanMeier.Keys.Where(arm => result.Best.ContainsKey(result.GroupOf(arm))))
        {
            yield return new(
                result.KaplanMeier.Count > 1 ? $"Fitted curves: {arm}" : "Fitted curves",
                charts.Fitted(arm)
            );
        }
    }

    private static List<KaplanMeierStep> Drawn(ObservedSurvival arm) =>
        [.. arm.Steps.Chunk((arm.Steps.Count / MostStepsDrawn) + 1).Select(run => run[^1])];

    // Each level is drawn from its own step to the next.
    private static Series Staircase(string name, ObservedSurvival arm)
    {
        List<KaplanMeierStep> steps = [new(0, arm.People, 0, 1, 1, 1), .. Drawn(arm)];
        List<double?> Twice(Func<KaplanMeierStep, double?> value) =>
            [.. steps.SelectMany(step => Enumerable.Repeat(value(step), 2))];
        double[] times = [0, .. steps.Skip(1).SelectMany(step => Enumerable.Repeat(step.Time, 2)), arm.FollowUp];
        return new(name, times, Twice(step => step.Survival))
        {
            Low = Twice(step => step.Low),
            High = Twice(step => step.High),
        };
    }

    private static double[] Grid(double end) =>
        [.. Enumerable.Range(0, CurvePoints + 1).Select(index => end * index / CurvePoints)];

    private XyChart Observed() =>
        new(
            "kaplan-meier",
            $"Kaplan-Meier estimates of survival, with {result.Coverage} limits and the numbers at risk.",
            TimeAxis,
            SurvivalAxis,
            [.. result.KaplanMeier.Select((arm, colour) => Staircase(arm.Key, arm.Value) with { Colour = colour })]
        )
        {
            Counts =
            [
                .. result.KaplanMeier.Select(arm => new Series(
                    $"At risk: {arm.Key}",
                    arm.Value.AtRisk.Time,
                    arm.Value.AtRisk.Value
                )),
            ],
        };

    private IEnumerable<Block> LogCumulativeHazards()
    {
        var series = result
            .KaplanMeier.Select(
                (arm, colour) =>
                {
                    var steps = Drawn(arm.Value).FindAll(step => step.Survival > 0);
                    return new Series(
                        arm.Key,
                        steps.ConvertAll(step => step.Time),
                        steps.ConvertAll(step => (double?)-Math.Log(step.Survival))
                    )
                    {
                        Colour = colour,
                    };
                }
            )
            .ToList();
        if (series.Exists(one => one.X.Count > 0))
        {
            yield return new XyChart(
                "log-cumulative-hazard",
                "Cumulative hazard against time, both on log scales. Straight lines suggest a Weibull curve, "
                    + "and parallel ones proportional hazards.",
                TimeAxis with
                {
                    Logarithmic = true,
                    Includes = [],
                },
                new("Cumulative hazard", Unit.Number) { Logarithmic = true },
                series
            );
        }
    }

    private IEnumerable<Block> Residuals() =>
        (result.Cox?.Coefficients.Take(MostResidualCharts) ?? []).Select(one => new XyChart(
            $"schoenfeld-{one.Key}",
            $"Scaled Schoenfeld residuals for {one.Key}. If hazards are proportional, their running mean stays near "
                + "Cox's estimate.",
            TimeAxis,
            new("Log hazard ratio", Unit.Number),
            [
                new("Residual", one.Value.Residuals.Time, one.Value.Residuals.Value, Mark.Cloud),
                new("Running mean", one.Value.Trend.Time, one.Value.Trend.Value) { Colour = 0 },
                new("Cox's estimate", [0, followUp], [one.Value.Estimate, one.Value.Estimate], Mark.Guide)
                {
                    Colour = 1,
                },
            ]
        ));

    private IEnumerable<Block> Fitted(string arm)
    {
        var observed = result.KaplanMeier[arm];
        var curves = result
            .Fits[result.GroupOf(arm)]
            .Index()
            .Where(fit => fit.Item.Value.Converged)
            .Select(fit => (Name: fit.Item.Key, Colour: fit.Index, Curve: FittedCurve.Of(result, arm, fit.Item.Key)))
            .ToList();
        IEnumerable<Series> Lines(double[] times, Func<FittedCurve, double, double> value, double ceiling) =>
            curves.Select(one => new Series(
                one.Name,
                times,
                [.. times.Select(time => value(one.Curve, time) is var y && y <= ceiling ? y : (double?)null)]
            )
            {
                Colour = one.Colour,
            });

        XyChart Survival(string name, string caption, double end) =>
            new(
                $"{name}-{arm}",
                caption,
                TimeAxis,
                SurvivalAxis,
                [.. Lines(Grid(end), (curve, time) => curve.Survival(time), 1), Staircase("Kaplan-Meier", observed)]
            );

        // A hazard can be infinite at 0 or soar in the tail, which would flatten the rest.
        var smoothed = observed.SmoothedHazard;
        var highest = smoothed.Value.Max() is > 0 and var top ? 3 * top : double.MaxValue;
        XyChart Hazards(string name, string caption, double end) =>
            new(
                $"{name}-{arm}",
                caption + " A line stops where it passes three times the highest smoothed hazard.",
                TimeAxis,
                new(unit is null ? "Hazard" : $"Hazard per {unit[..^1]}", Unit.Number) { Includes = [0] },
                [
                    .. Lines(Grid(end)[1..], (curve, time) => curve.Hazard(time), highest),
                    new("Smoothed", smoothed.Time, smoothed.Value),
                ]
            );

        var whose = result.KaplanMeier.Count > 1 ? $" for {arm}" : "";
        yield return Survival(
            "fits",
            $"Each fit{whose} over the Kaplan-Meier estimate and its limits.",
            observed.FollowUp
        );
        yield return Survival("extrapolation", $"Each fit{whose}, on to the horizon.", result.Horizon);
        yield return Hazards(
            "hazards",
            $"Fitted hazards{whose} against the smoothed hazard of the data.",
            observed.FollowUp
        );
        yield return Hazards("extrapolated-hazards", $"Fitted hazards{whose}, on to the horizon.", result.Horizon);
    }
}
