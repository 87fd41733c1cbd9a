using MathNet.Numerics;
using PdSim.Documents;
using PdSim.Statistics.Input;
using PdSim.Statistics.Regression;

namespace PdSim.Statistics.Epidemiology;

internal sealed record PoissonRequest(string Cases, string PersonYears, RegressionFormula Formula) : StatisticsRequest;

internal sealed record PoissonResult(
    double Deviance,
    double Pearson,
    int Df,
    double Aic,
    IReadOnlyDictionary<string, LikelihoodRatio> LikelihoodRatios,
    RegressionFit Regression
) : StatisticsResult(PoissonRegression.Name);

/// <summary>Rates by a log link, with log person-years as offset.</summary>
internal static class PoissonRegression
{
    public const string Name = "epi poisson";

    private const double HighestDispersion = 2;

    public static PoissonResult Estimate(PoissonRequest request, CancellationToken cancellation)
    {
        var data = Dataset.Read(request.File, [request.Cases, request.PersonYears, .. request.Formula.Columns]);
        var counts = CaseCounts.InTime(data, request.Cases, request.PersonYears);
        var design = new Design(data, request.Formula);
        var fit = Fitter(data, design, counts, request.Cases, cancellation);
        var full = fit(design.Matrix);

        // The fit is the same for patterns as for rows, but its goodness is judged on the rows as given.
        var logRates = design.Matrix.Times(full.Coefficients);
        var deviance = 0.0;
        var pearson = 0.0;
        var logLikelihood = 0.0;
        var rows = 0;
        foreach (var row in Enumerable.Range(0, data.Rows).Where(row => counts.Denominators[row] > 0))
        {
            var cases = counts.Cases[row];
            var expected = counts.Denominators[row] * Math.Exp(logRates[design.PatternOf[row]]);
            deviance += 2 * ((cases > 0 ? cases * Math.Log(cases / expected) : 0) - (cases - expected));
            pearson += cases > 0 ? (cases - expected) * (cases - expected) / expected : expected;
            logLikelihood +=
                (cases > 0 ? (cases * Math.Log(expected)) - SpecialFunctions.GammaLn(cases + 1) : 0) - expected;
            rows++;
        }

        if (rows < data.Rows)
        {
            data.Notes.Add(
                $"The degrees of freedom leave out {PlainText.Count(data.Rows - rows, "row")} with no "
                    + "person-time and no cases."
            );
        }

        var df = rows - design.Matrix.Columns;
        if (df > 0 && pearson / df > HighestDispersion)
        {
            data.Warn(
                $"Overdispersion: Pearson chi-square is {Unit.Number.Format(pearson / df)} times its degrees of "
                    + "freedom, so the limits are too narrow. A term may be missing."
            );
        }

        var regression = RegressionFit.Wald(design, full.Coefficients, full.Information, request.Level);
        var aic = 2 * (design.Matrix.Columns - logLikelihood);
        return new(
            df == 0 ? 0 : Math.Max(0, deviance),
            df == 0 ? 0 : pearson,
            df,
            aic,
            RegressionFit.DropEachTerm(design, full, fit),
            regression
        )
        {
            Data = data.Summary,
            Level = request.Level,
            Notes = [.. data.Notes, .. regression.OverflowNotes()],
            Warnings = data.Warnings,
        };
    }

    /// <summary>
    /// Fits these counts to the design's matrix, or to a part of it, and refuses them if no finite coefficients fit.
    /// </summary>
    public static Func<DesignMatrix, GlmFit> Fitter(
        Dataset data,
        Design design,
        CaseCounts counts,
        string casesHeader,
        CancellationToken cancellation
    )
    {
        if (counts.Cases.Sum() == 0)
        {
            throw data.Fault($"there are no cases: column \"{casesHeader}\" is 0 throughout");
        }

        design.RefuseEmptyLevels(counts.Cases, casesHeader);
        var family = new PoissonFamily(
            design.SumByPattern(row => counts.Cases[row]),
            design.SumByPattern(row => counts.Denominators[row])
        );
        design.RefuseCollinearity(family.Exposure);
        InputException Refuse(IReadOnlyList<string> terms) =>
            data.Fault(
                $"the fit does not converge: the coefficients of {PlainText.List(terms)} keep growing, because some "
                    + $"of their values have no cases in \"{casesHeader}\"; merge levels, or leave a term out"
            );
        return matrix => Glm.Fit(matrix, family, Refuse, cancellation);
    }
}
