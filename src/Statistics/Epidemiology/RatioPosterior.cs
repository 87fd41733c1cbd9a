using MathNet.Numerics.LinearAlgebra;
using PdSim.Numerics.LinearAlgebra;
using PdSim.Statistics.Regression;

namespace PdSim.Statistics.Epidemiology;

/// <summary>One row at the posterior's mode.</summary>
/// <param name="Stratum">Its counts.</param>
/// <param name="LogRatio">Its linear predictor.</param>
/// <param name="LogRate">Its log incidence.</param>
/// <param name="Slope">How its likeliest log incidence changes with its predictor.</param>
/// <param name="Spread">The standard deviation of its log incidence, for a given predictor.</param>
internal readonly record struct RowAtMode(
    RatioStratum Stratum,
    double LogRatio,
    double LogRate,
    double Slope,
    double Spread
)
{
    /// <summary>
    /// Its log likelihood when its predictor is shifted, and its log incidence is this many spreads from the likeliest.
    /// </summary>
    public double LogLikelihood(double shift, double deviation) =>
        RatioPosterior.LogLikelihood(Stratum, LogRatio + shift, LogRate + (Slope * shift) + (Spread * deviation));
}

/// <summary>
/// The exact model's mode and curvature. They give coordinates in which it is nearly a standard normal, and so quick to
/// sample.
/// </summary>
internal sealed class RatioPosterior
{
    private const int MostIterations = 200;

    public RatioPosterior(Design design, RatioStratum[] strata)
    {
        // Half a person in an empty cell keeps the search inside the bounds. The chains use the true counts.
        RatioStratum[] inner =
        [
            .. strata.Select(stratum =>
                stratum with
                {
                    Population = Math.Max(stratum.Population, stratum.Prevalent + 0.5),
                }
            ),
        ];
        var (coefficients, information) = LeastSquares(
            design,
            [.. inner.Select(stratum => stratum with { Prevalent = Math.Max(stratum.Prevalent, 0.5) })]
        );
        double[] ByRow(double[] values) => design.SpreadToRows(design.Matrix.Times(values));
        double Total(double[] ratios, double[] rates) =>
            inner.Select((stratum, row) => LogLikelihood(stratum, ratios[row], rates[row])).Sum();
        static double[] Moved(double[] from, double[] step, double share) =>
            [.. from.Zip(step, (value, change) => value + (share * change))];

        var logRatios = ByRow(coefficients);
        double[] logRates =
        [
            .. inner.Select(
                (stratum, row) => Math.Min(Math.Log(stratum.Cases / stratum.PersonYears), -logRatios[row] - 0.1)
            ),
        ];
        Curvature[] rows = [];
        var gain = 1.0;
        for (var iteration = 0; iteration < MostIterations && gain > 1e-8; iteration++)
        {
            // Newton's step, with each row's own rate eliminated.
            rows = [.. inner.Select((stratum, row) => Curvature.At(stratum, logRatios[row], logRates[row]))];
            information = new(design.Matrix.Information(design.SumByPattern(row => rows[row].Weight)), 0);
            var step = information.Solve(design.Matrix.TransposeTimes(design.SumByPattern(row => rows[row].Score)));
            var ratioSteps = ByRow(step);
            double[] rateSteps = [.. rows.Select((row, index) => row.RateStep + (row.Slope * ratioSteps[index]))];
            var before = Total(logRatios, logRates);
            var share = 1.0;
            while (
                share > 1e-20
                && !(Total(Moved(logRatios, ratioSteps, share), Moved(logRates, rateSteps, share)) >= before)
            )
            {
                share /= 2;
            }

            coefficients = Moved(coefficients, step, share);
            logRatios = Moved(logRatios, ratioSteps, share);
            logRates = Moved(logRates, rateSteps, share);
            gain = Total(logRatios, logRates) - before;
        }

        var uncentring = design.Matrix.Uncentring();
        double[] Uncentred(double[] values) => [.. uncentring * Vector<double>.Build.Dense(values)];
        Rows =
        [
            .. strata.Select(
                (stratum, row) =>
                    new RowAtMode(stratum, logRatios[row], logRates[row], rows[row].Slope, rows[row].Spread)
            ),
        ];
        Mode = Uncentred(coefficients);
        Directions =
        [
            .. information.IndependentDirections().Select(direction => (Uncentred(direction), ByRow(direction))),
        ];
    }

    public RowAtMode[] Rows { get; }

    public double[] Mode { get; }

    /// <summary>
    /// What one step in each independent direction adds to the coefficients, and to each row's predictor.
    /// </summary>
    public (double[] Coefficients, double[] Rows)[] Directions { get; }

    /// <summary>The posterior under the normal likelihood: log ratios weighted by their inverse variances.</summary>
    public static (double[] Coefficients, Cholesky Information) LeastSquares(Design design, RatioStratum[] strata)
    {
        var information = new Cholesky(
            design.Matrix.Information(design.SumByPattern(row => 1 / strata[row].LogVariance)),
            0
        );
        return (
            information.Solve(
                design.Matrix.TransposeTimes(
                    design.SumByPattern(row => Math.Log(strata[row].Ratio) / strata[row].LogVariance)
                )
            ),
            information
        );
    }

    /// <summary>
    /// Binomial prevalent cases, whose probability is the rate times the ratio, and Poisson new cases.
    /// </summary>
    public static double LogLikelihood(RatioStratum stratum, double logRatio, double logRate)
    {
        var logPrevalence = logRate + logRatio;
        return logPrevalence < 0
            ? (stratum.Prevalent * logPrevalence)
                + ((stratum.Population - stratum.Prevalent) * Math.Log(1 - Math.Exp(logPrevalence)))
                + (stratum.Cases * logRate)
                - (stratum.PersonYears * Math.Exp(logRate))
            : double.NegativeInfinity;
    }

    private readonly record struct Curvature(double Score, double Weight, double RateStep, double Slope, double Spread)
    {
        public static Curvature At(RatioStratum stratum, double logRatio, double logRate)
        {
            var prevalence = Math.Exp(logRate + logRatio);
            var pull = (stratum.Population - stratum.Prevalent) * prevalence / (1 - prevalence);
            var binomial = pull / (1 - prevalence);
            var poisson = stratum.PersonYears * Math.Exp(logRate);
            var both = binomial + poisson;
            var rateStep = (stratum.Prevalent - pull + stratum.Cases - poisson) / both;
            return new(
                stratum.Prevalent - pull - (binomial * rateStep),
                binomial * poisson / both,
                rateStep,
                -binomial / both,
                1 / Math.Sqrt(both)
            );
        }
    }
}
