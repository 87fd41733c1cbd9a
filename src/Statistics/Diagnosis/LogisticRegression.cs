using System.Text.Json.Serialization;
using PdSim.Documents;
using PdSim.Statistics.Epidemiology;
using PdSim.Statistics.Input;
using PdSim.Statistics.Regression;

namespace PdSim.Statistics.Diagnosis;

internal sealed record LogisticRequest(GoldStandard Outcome, RegressionFormula Formula) : StatisticsRequest
{
    public string? Count { get; init; }

    /// <summary>If given, the outcome counts events out of these.</summary>
    public string? Trials { get; init; }
}

internal sealed record LogisticResult(
    double Ill,
    double Well,
    [property: JsonPropertyName("minus_2_log_l")] double MinusTwoLogL,
    [property: JsonPropertyName("null_minus_2_log_l")] double NullMinusTwoLogL,
    double Aic,
    double Auc,
    IReadOnlyDictionary<string, LikelihoodRatio> LikelihoodRatios,
    RegressionFit Regression
) : StatisticsResult(LogisticRegression.Name);

/// <summary>The log odds of disease.</summary>
internal static class LogisticRegression
{
    public const string Name = "dx logistic";

    public static LogisticResult Estimate(LogisticRequest request, CancellationToken cancellation)
    {
        var data = Dataset.Read(
            request.File,
            [request.Outcome.Column, request.Trials, .. request.Formula.Columns],
            request.Count
        );
        var (events, trials) = Outcomes(data, request);
        var design = new Design(data, request.Formula);
        var family = new BinomialFamily(
            design.SumByPattern(row => events[row] * data.Weights[row]),
            design.SumByPattern(row => trials[row] * data.Weights[row])
        );
        var ill = family.Events.Sum();
        var well = family.Exposure.Sum() - family.Events.Sum();
        request.Outcome.RequireBoth(data, ill > 0, well > 0);
        design.RefuseCollinearity(family.Exposure);

        InputException Separation(IReadOnlyList<string> terms) =>
            data.Fault(
                $"separation by {PlainText.List(terms)}: at some values everyone is ill or everyone is well, "
                    + "so the coefficients keep growing and no odds ratio exists; merge levels, or leave a term out"
            );
        GlmFit Fit(DesignMatrix matrix) => Glm.Fit(matrix, family, Separation, cancellation);

        var full = Fit(design.Matrix);
        var regression = RegressionFit.Wald(design, full.Coefficients, full.Information, request.Level);
        var nullLogLikelihood = (ill * Math.Log(ill / (ill + well))) + (well * Math.Log(well / (ill + well)));
        var aic = 2 * (design.Matrix.Columns - full.LogLikelihood);

        // Rounding lets log odds that differ only in their last bits tie, in whatever order the rows came.
        var logOdds = Array.ConvertAll(design.Matrix.Times(full.Coefficients), value => Math.Round(value, 10));
        var auc = new Ranking(
            logOdds,
            family.Events,
            [.. family.Exposure.Zip(family.Events, (all, some) => all - some)]
        ).Auc;
        return new(
            ill,
            well,
            -2 * full.LogLikelihood,
            -2 * nullLogLikelihood,
            aic,
            auc,
            RegressionFit.DropEachTerm(design, full, Fit),
            regression
        )
        {
            Data = data.Summary,
            Level = request.Level,
            Notes = [.. data.Notes, .. regression.OverflowNotes()],
            Warnings = data.Warnings,
        };
    }

    private static CaseCounts Outcomes(Dataset data, LogisticRequest request) =>
        request switch
        {
            { Trials: null } => new(
                [.. request.Outcome.Read(data).Select(ill => ill ? 1.0 : 0)],
                [.. Enumerable.Repeat(1.0, data.Rows)]
            ),
            { Outcome.Positive.Count: 0 } => CaseCounts.AmongPeople(data, request.Outcome.Column, request.Trials),
            _ => throw new InputException(
                "with --trials the outcome is a count of events, so --positive does not apply"
            ),
        };
}
