using PdSim.Documents;
using PdSim.Statistics.Survival;
using static PdSim.Statistics.Pages.Figures;

namespace PdSim.Statistics.Pages;

internal static class SurvivalPage
{
    public static Page Of(SurvivalResult result) =>
        new()
        {
            Title = "Survival curves",
            Method = [.. Method(result)],
            Finding = Finding(result),
            Results = [Observed(result), Fits(result), .. Comparisons(result)],
            Sections = SurvivalCharts.Sections(result).Append(new("Parameters", [Parameters(result)])),
            Data = SurvivalData.Tables(result),
        };

    private static IEnumerable<string> Method(SurvivalResult result)
    {
        var arms =
            result.KaplanMeier.Count == 1 ? ""
            : result.Together ? ", to all arms together"
            : ", to each arm alone";
        yield return $"{(result.Cure ? "Mixture cure models" : "Curves")} fitted by maximum likelihood{arms}. "
            + $"Times are in {result.Unit?.ToString().ToLowerInvariant() ?? "the unit of the data"}.";
        if (result.Means.Count > 0)
        {
            var means = result.Means.Select(mean => $"{mean.Key} {Text(mean.Value)}");
            yield return $"Fitted curves are for a person at the means: {PlainText.List(means)}.";
        }
    }

    private static string Finding(SurvivalResult result)
    {
        if (result.Best.Count == 0)
        {
            return "No curve could be fitted.";
        }

        var best = result.Best.Select(one => one.Key == Trial.All ? one.Value : $"{one.Value} for {one.Key}");
        return $"The lowest AIC is that of {PlainText.List(best)}. AIC judges a curve only within the follow-up, "
            + "so check that its extrapolation is plausible.";
    }

    private static string Time(SurvivalResult result, double time) =>
        result.Unit is not null
        && time / ReportingTimes.InAYear(result.Unit) is var years
        && Math.Abs(years - Math.Round(years)) < 1e-9
            ? PlainText.Count(Math.Round(years), "year")
            : $"{Unit.Exact.Format(double.Parse($"{time:G6}"))} {result.Unit?.ToString().ToLowerInvariant()}".TrimEnd();

    private static ReportTable Observed(SurvivalResult result)
    {
        var rows = result.KaplanMeier.Select(arm => new Row([
            arm.Key,
            Count(arm.Value.People),
            Count(arm.Value.Events),
            Number(arm.Value.FollowUp),
            .. Cells(new(arm.Value.Median, arm.Value.MedianLow, arm.Value.MedianHigh)),
        ]));
        return new(
            "Kaplan-Meier estimates",
            ["Arm", "People", "Events", "Longest time", .. Headers("Median", result)],
            [.. rows]
        )
        {
            Name = "Kaplan-Meier",
        };
    }

    private static ReportTable Fits(SurvivalResult result)
    {
        static Cell Share(double? share, bool isFitted) =>
            // A fitted curve is 0 only where it underflows.
            share < 1e-4
            && (isFitted || share > 0)
                ? Unit.Percent.Cell(share) with
                {
                    Text = "<0.01%",
                }
                : Unit.Percent.Cell(share);
        static Unit Suited(IEnumerable<double?> times) =>
            Unit.Number with
            {
                Places = Unit.Decimals(times.Where(time => time > 0).Min() ?? 0, 4),
            };
        var curves = result
            .Fits.Values.SelectMany(fits => fits.Values)
            .SelectMany(fit => fit.Predictions.Values)
            .ToList();
        var medians = Suited([
            .. curves.Select(curve => curve.Median),
            .. result.KaplanMeier.Values.Select(arm => arm.Median),
        ]);
        var means = Suited([.. curves.Select(curve => curve.RestrictedMean)]);

        // A curve that is nearly flat has a median too long to write out.
        Cell Median(double? time) => time >= 1e6 ? Number(time) : medians.Cell(time);
        Cell Criterion(double? value) => Number(value) with { Text = $"{value:N1}" };
        var rows = new List<Row>();
        foreach (var (arm, observed) in result.KaplanMeier)
        {
            if (result.KaplanMeier.Count > 1)
            {
                rows.Add(Row.Heading(arm));
            }

            rows.Add(
                new([
                    "Kaplan-Meier",
                    "",
                    "",
                    Median(observed.Median),
                    "",
                    .. observed.Survival.Select(share => Share(share, isFitted: false)),
                ])
            );
            foreach (
                var (family, fit) in result.Fits[result.GroupOf(arm)].OrderBy(fit => fit.Value.Aic ?? double.MaxValue)
            )
            {
                rows.Add(
                    fit.Predictions.TryGetValue(arm, out var curve)
                        ? new Row([
                            family,
                            Criterion(fit.Aic),
                            Criterion(fit.Bic),
                            Median(curve.Median),
                            means.Cell(curve.RestrictedMean),
                            .. curve.Survival.Select(share => Share(share, isFitted: true)),
                        ])
                        : new Row([family, "failed", .. Enumerable.Repeat<Cell>("", 3 + result.Landmarks.Count)])
                );
            }
        }

        var landmarks = result.Landmarks.Select(time => $"At {Time(result, time)}");
        return new(
            "Fits, from the lowest AIC",
            ["Curve", "AIC", "BIC", "Median", "Restricted mean", .. landmarks],
            rows
        )
        {
            Name = "Fits",
            Note = $"The mean is restricted to {Time(result, result.Horizon)}. The last columns give survival.",
        };
    }

    private static IEnumerable<ReportTable> Comparisons(SurvivalResult result)
    {
        if (result.Cox is { } cox)
        {
            var rows = cox.Coefficients.Select(one => new Row([
                one.Key,
                .. Cells(one.Value.HazardRatio),
                Unit.Probability.Cell(one.Value.P),
            ]));
            yield return new(
                "Hazard ratios by Cox's model",
                ["Term", .. Headers("Hazard ratio", result), "p"],
                [.. rows]
            )
            {
                Name = "Cox",
                Note =
                    result.KaplanMeier.Count > 1 ? $"Arms are compared with {result.KaplanMeier.Keys.First()}." : null,
            };
        }

        var each = result.Cox?.Coefficients.Where(_ => result.Cox.Coefficients.Count > 1) ?? [];
        List<(string Name, ChiSquaredTest? Test)> tests =
        [
            ("Equal survival (log-rank)", result.LogRank),
            ("Proportional hazards", result.Cox?.ProportionalHazards),
            .. each.Select(one => ($"Proportional hazards: {one.Key}", one.Value.ProportionalHazards)),
        ];
        var made = tests
            .Where(one => one.Test is not null)
            .Select(one => new Row(
                one.Name,
                Number(one.Test!.ChiSquared),
                Count(one.Test.Df),
                Unit.Probability.Cell(one.Test.P)
            ))
            .ToList();
        if (made.Count > 0)
        {
            yield return new("Tests", ["Hypothesis", "Chi-squared", "df", "p"], made) { Name = "Tests" };
        }
    }

    private static ReportTable Parameters(SurvivalResult result)
    {
        var rows =
            from arm in result.Fits
            from fit in arm.Value
            from parameter in fit.Value.Parameters
            let one = parameter.Value
            select new Row([
                arm.Key,
                fit.Key,
                parameter.Key,
                .. Cells(new(one.Estimate, one.Low, one.High)),
                Number(one.Se),
            ]);
        return new(
            "Parameters of the fits",
            ["Arm", "Family", "Parameter", .. Headers("Estimate", result), "SE"],
            [.. rows]
        )
        {
            Name = "Parameters",
            KeyColumns = 3,
        };
    }
}
