using MathNet.Numerics.LinearAlgebra;
using PdSim.Statistics.Inference;
using PdSim.Statistics.Input;
using PdSim.Statistics.Regression;

namespace PdSim.Statistics.Epidemiology;

/// <summary>The Bayesian regression of log(prevalence / incidence), with each row a stratum and flat priors.</summary>
internal sealed class RatioRegression(RatioRequest request, Dataset data, CaseCounts prevalent, CaseCounts incident)
{
    private readonly Design design = new(data, request.Formula);

    private readonly RatioStratum[] strata =
    [
        .. Enumerable
            .Range(0, data.Rows)
            .Select(row => new RatioStratum(
                prevalent.Cases[row],
                prevalent.Denominators[row],
                incident.Cases[row],
                incident.Denominators[row]
            )),
    ];

    public RatioResult AddTo(RatioResult crude, CancellationToken cancellation)
    {
        Refuse(
            stratum => stratum.Cases == 0,
            request.Cases,
            "leaves this row with no new cases, so its ratio is undefined; merge it with another row"
        );
        Refuse(stratum => stratum.Population == 0, request.Population, "leaves this row with no people; remove it");
        var result = request.Likelihood == Likelihood.Normal ? WithNormal(crude) : WithExact(crude, cancellation);
        return result with
        {
            Likelihood = request.Likelihood,
            Notes = [.. data.Notes, .. result.Regression!.OverflowNotes()],
            Warnings = data.Warnings,
        };
    }

    private RatioResult WithNormal(RatioResult crude)
    {
        Refuse(
            stratum => stratum.Prevalent == 0,
            request.Prevalent,
            "has no logarithm, which --likelihood normal needs; use --likelihood exact"
        );
        var (coefficients, information) = RatioPosterior.LeastSquares(design, strata);
        var covariance = information.Inverse();
        var logRatios = design.Matrix.Times(coefficients);
        Interval Predict(int pattern)
        {
            var row = Vector<double>.Build.Dense(design.Matrix.Row(pattern));
            return ConfidenceLimits.Wald(logRatios[pattern], Math.Sqrt(row * covariance * row), request.Level);
        }

        return crude with
        {
            Regression = RegressionFit.Wald(design, coefficients, information, request.Level),
            Fitted = Fitted(Predict),
        };
    }

    private RatioResult WithExact(RatioResult crude, CancellationToken cancellation)
    {
        // Under flat priors, the posterior is proper just when a Poisson fit to the prevalent cases is finite.
        PoissonRegression.Fitter(data, design, prevalent, request.Prevalent, cancellation)(design.Matrix);

        var names = design.Matrix.Names;
        var posterior = new RatioPosterior(design, strata);
        var draws = Mcmc.Run(random => new RatioChain(posterior, random), names.Count, request.Sampling, cancellation);
        var summaries = new Posteriors(names, draws, request.Level, cancellation);
        foreach (var warning in summaries.Warnings())
        {
            data.Warn(warning);
        }

        var centring = design.Matrix.Uncentring().Inverse();
        Interval Predict(int pattern)
        {
            cancellation.ThrowIfCancellationRequested();
            var logRatios = Vector<double>.Build.Dense(draws[0].Length);
            foreach (
                var (column, value) in (Vector<double>.Build.Dense(design.Matrix.Row(pattern)) * centring)
                    .EnumerateIndexed(Zeros.AllowSkip)
                    .Where(cell => cell.Item2 != 0)
            )
            {
                logRatios += value * Vector<double>.Build.Dense(draws[column]);
            }

            var (low, high) = Posteriors.EqualTails(logRatios.AsArray(), request.Level);
            return new(logRatios.AsArray().Average(), low, high);
        }

        var coefficients = names.ToDictionary(
            name => name,
            name => Coefficient.Of(summaries[name].Mean, summaries[name].Sd, summaries[name].Low, summaries[name].High)
        );
        return crude with
        {
            Regression = new(
                design.Formula.Terms,
                design.ReferenceLevels,
                coefficients,
                summaries.CorrelationsOf(names)
            ),
            Fitted = Fitted(Predict),
            Sampling = request.Sampling,
            Posteriors = names.ToDictionary(name => name, name => summaries[name]),
            Charts = summaries.Sketches(names),
        };
    }

    private List<FittedRatio> Fitted(Func<int, Interval> logRatioOfPattern)
    {
        var ratios = Enumerable
            .Range(0, design.Matrix.Rows)
            .Select(pattern => logRatioOfPattern(pattern).Map(Math.Exp))
            .ToList();
        Dictionary<string, string> Keys(int row) =>
            design.Predictors.ToDictionary(
                predictor => predictor.Name,
                predictor => predictor.Levels?[(int)predictor.Values[row]] ?? predictor.Values[row].ToString()
            );
        return
        [
            .. strata.Select(
                (stratum, row) =>
                    new FittedRatio(data.LineOf(row), Keys(row), stratum.Ratio, ratios[design.PatternOf[row]])
            ),
        ];
    }

    private void Refuse(Predicate<RatioStratum> isFaulty, string header, string complaint)
    {
        var row = Array.FindIndex(strata, isFaulty);
        if (row >= 0)
        {
            throw data.CellFault(row, header, complaint);
        }
    }
}
