using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>The pages of validation and calibration, which both set a model beside observed data.</summary>
internal static class FitPage
{
    private const string FitNote =
        "Observed values are regressed on predicted ones: a perfect model has intercept 0, slope 1 and no error.";

    private static readonly string[] FitHeaders = ["Points", "Intercept", "Slope", "R²", "RMS error"];
    private static readonly string[] IntervalHeaders = ["low", "high"];

    public static AnalysisParts Of(ValidateResult result, ResultVocabulary terms)
    {
        var rows = result
            .Fits.GroupBy(fit => fit.File)
            .SelectMany(file =>
                file.Select(fit => new Row([
                        fit.Keys is { Count: > 0 } keys ? terms.Describe(keys) : "all rows",
                        .. Cells(fit),
                    ]))
                    .Prepend(Row.Heading(Path.GetFileName(file.Key ?? "")))
            );
        var first = result.Rows.Where(row => row.File == result.Rows[0].File && row.Predicted is not null).ToList();
        var predicted = Unit.Number.Format(first.Average(row => row.Predicted));
        var observed = Unit.Number.Format(first.Average(row => (double?)row.Observed));
        return new(
            $"Validation of {terms.ReferenceLabel} against observed data",
            $"Over {PlainText.Count(result.Fit.Points, "observation")} of {terms.Name(result.Rows[0].Measure)}, "
                + $"the model gives {predicted} on average where {observed} was observed, "
                + $"with a root mean square error of {Unit.Number.Format(result.Fit.Rmse)}."
                + (
                    result.Fit.Slope is null
                        ? ""
                        : $" Observed on predicted has a slope of {Unit.Number.Format(result.Fit.Slope)} and an "
                            + $"R² of {Unit.Number.Format(result.Fit.RSquared)}."
                ),
            [new("Fit", ["Data", .. FitHeaders], [.. rows]) { Name = "Fit", Note = FitNote }],
            [Observations(result.Rows, terms)],
            [
                ObservationsFile(result.Rows),
                new(
                    "fit",
                    ["file", "measure", "sex", "year", "points", "intercept", "slope", "r_squared", "rmse"],
                    result.Fits.Select(fit =>
                        new object?[]
                        {
                            fit.File,
                            fit.Measure,
                            fit.Keys?.GetValueOrDefault("sex"),
                            fit.Keys?.GetValueOrDefault("year"),
                            fit.Points,
                            fit.Intercept,
                            fit.Slope,
                            fit.RSquared,
                            fit.Rmse,
                        }
                    )
                ),
            ]
        );
    }

    public static AnalysisParts Of(CalibrateResult result, ResultVocabulary terms)
    {
        double? Before(string name) =>
            result.Model.Parameters.FirstOrDefault(parameter => parameter.Name == name)?.Value;
        string Caution(string name) =>
            string.Join(
                "; ",
                result
                    .Unidentified.Where(set => set.Contains(name))
                    .Select(set =>
                        set.Count == 1
                            ? "has no effect on the fit"
                            : $"cannot be told from {PlainText.List(set.Where(other => other != name))}"
                    )
                    .Concat(result.AtBound.Contains(name) ? ["at a bound"] : [])
            );

        var unsettled = result.Values.Keys.Where(name => Caution(name).Length > 0).ToList();
        var caveat = result.Converged ? "" : " found, though the search did not converge,";
        var fitted = PlainText.List(
            result.Values.Select(value => $"{value.Key} = {Unit.Number.Format(value.Value)}"),
            4
        );
        var scope = result.Rows.Any(row => row.File != result.Rows[0].File) ? " in the first file" : "";
        return new(
            $"Calibration of {terms.ReferenceLabel} to observed data",
            $"The closest fit{caveat} has {fitted}, which takes the root mean square error{scope} from "
                + $"{Unit.Number.Format(result.Before.Rmse)} to {Unit.Number.Format(result.After.Rmse)}."
                + (unsettled.Count > 0 ? $" The data do not settle {PlainText.List(unsettled)}." : ""),
            [
                new(
                    "Fitted values",
                    ["Parameter", "Before", "Fitted", .. unsettled.Count > 0 ? ["Caution"] : Array.Empty<string>()],
                    [
                        .. result.Values.Select(value => new Row([
                            terms.Label(value.Key),
                            Unit.Exact.Cell(Before(value.Key)),
                            Unit.Exact.Cell(value.Value),
                            .. unsettled.Count > 0 ? [Caution(value.Key)] : Array.Empty<Cell>(),
                        ])),
                    ]
                )
                {
                    Name = "Fitted values",
                    Note = "With --out, calibrated.yaml is the model with these values.",
                },
                new(
                    "Fit to the first file",
                    ["Values", .. FitHeaders],
                    [new(["before", .. Cells(result.Before)]), new(["fitted", .. Cells(result.After)])]
                )
                {
                    Name = "Fit",
                    Note = FitNote,
                },
            ],
            [Observations(result.Rows, terms)],
            [
                ObservationsFile(result.Rows),
                new(
                    "fitted-values",
                    ["parameter", "before", "fitted", "caution"],
                    result.Values.Select(value =>
                        new object?[] { value.Key, Before(value.Key), value.Value, Caution(value.Key) }
                    )
                ),
            ]
        );
    }

    private static Cell[] Cells(Fit fit) =>
        [.. new[] { fit.Points, fit.Intercept, fit.Slope, fit.RSquared, fit.Rmse }.Select(Unit.Number.Cell)];

    private static Section Observations(IReadOnlyList<ObservedRow> rows, ResultVocabulary terms)
    {
        var files = rows.GroupBy(row => (Name: Path.GetFileName(row.File), row.File, row.Measure)).ToList();
        var charts = files.Select(
            Block (file) =>
            {
                double[] ends =
                [
                    .. file.SelectMany(row => new[] { row.Observed, row.Predicted ?? row.Observed }).Append(0),
                ];
                var points = file.Where(row => row.Predicted is not null)
                    .GroupBy(row => row.Keys.GetValueOrDefault("sex") ?? "")
                    .Select(
                        (sex, index) =>
                            new Series(
                                sex.Key,
                                [.. sex.Select(row => row.Predicted!.Value)],
                                [.. sex.Select(row => (double?)row.Observed)],
                                Mark.Points
                            )
                            {
                                Colour = index,
                            }
                    );
                Axis Side(string name) =>
                    new($"{name}: {terms.Name(file.Key.Measure)}", Unit.Number) { Includes = [ends.Min(), ends.Max()] };
                return new XyChart(
                    "observed-" + file.Key.Measure,
                    $"The observations of {file.Key.Name} against the model's figures.",
                    Side("Predicted"),
                    Side("Observed"),
                    [.. points, new("Perfect agreement", [0, 1], [0, 1], Mark.Guide)]
                );
            }
        );
        var tables = files.Select(file => new ReportTable(
            $"Observed and predicted {terms.Name(file.Key.Measure)}, from {file.Key.Name}",
            ["For", "Observed", "Predicted", "Predicted / observed"],
            [
                .. file.Select(row => new Row(
                    row.Keys.Count == 0 ? "all" : terms.Describe(row.Keys),
                    Unit.Number.Cell(row.Observed),
                    Unit.Number.Cell(row.Predicted),
                    Unit.Number.Cell(row.Predicted / row.Observed)
                )),
            ]
        )
        {
            Name = "Observed " + file.Key.Measure,
        });
        return new("Observed against predicted", charts.Concat(tables));
    }

    public static TidyTable ObservationsFile(IReadOnlyList<ObservedRow> rows) =>
        new(
            "observed-and-predicted",
            [
                "file",
                "measure",
                "year",
                "sex",
                "age",
                "observed",
                "se",
                "predicted",
                .. rows[0].Low is null ? [] : IntervalHeaders,
            ],
            rows.Select(row =>
                new object?[]
                {
                    row.File,
                    row.Measure,
                    row.Keys.GetValueOrDefault("year"),
                    row.Keys.GetValueOrDefault("sex"),
                    row.Keys.GetValueOrDefault("age"),
                    row.Observed,
                    row.Se,
                    row.Predicted,
                }
                    .Concat(row.Low is null ? [] : [row.Low, row.High])
                    .ToArray()
            )
        );
}
