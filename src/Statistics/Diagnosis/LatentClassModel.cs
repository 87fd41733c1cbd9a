using MathNet.Numerics;

namespace PdSim.Statistics.Diagnosis;

/// <summary>The people with one pattern of results. Bit t is set if test t was positive.</summary>
internal readonly record struct ResultPattern(int Positives, double People);

/// <summary>The posterior of the latent-class model, with each person's class summed out.</summary>
/// <remarks>
/// Its variables are the logits of the prevalence, of each test's sensitivity and specificity, and with dependence
/// of the two shares of the largest covariance. Drawing the classes instead would mix more slowly the more people there
/// are.
/// </remarks>
internal sealed class LatentClassModel(
    IReadOnlyList<string> tests,
    ResultPattern[] patterns,
    IReadOnlyList<BetaPrior> priors,
    bool dependence
)
{
    public const string Prevalence = "prevalence";
    public const string CovarianceIll = "covariance_ill";
    public const string CovarianceWell = "covariance_well";

    private readonly int testCount = tests.Count;
    private readonly BetaPrior[] priors = dependence ? [.. priors, BetaPrior.Flat, BetaPrior.Flat] : [.. priors];

    /// <summary>The tests, and their combinations if there are several.</summary>
    public IReadOnlyList<string> Strategies { get; } =
        tests.Count > 1 ? [.. tests, TestResults.Parallel, TestResults.Serial] : tests;

    /// <summary>What <see cref="Quantities"/> gives, in its order.</summary>
    public IReadOnlyList<string> Names =>
        [
            Prevalence,
            .. Strategies.SelectMany(test => new[] { Sensitivity(test), Specificity(test), Ppv(test), Npv(test) }),
            .. dependence ? new[] { CovarianceIll, CovarianceWell } : [],
        ];

    public static string Sensitivity(string test) => "sensitivity " + test;

    public static string Specificity(string test) => "specificity " + test;

    public static string Ppv(string test) => "ppv " + test;

    public static string Npv(string test) => "npv " + test;

    public static double LargestCovariance(double first, double second) => Math.Min(first, second) - (first * second);

    /// <summary>A point anywhere among tests that are better than chance.</summary>
    public double[] Start(Random random) =>
        [
            .. priors
                .Select(
                    (_, index) =>
                        index > 0 && index <= 2 * testCount
                            ? 0.5 + (0.48 * (1 - random.NextDouble()))
                            : 0.05 + (0.9 * random.NextDouble())
                )
                .Select(SpecialFunctions.Logit),
        ];

    public double LogDensity(double[] logits)
    {
        for (var test = 0; test < testCount; test++)
        {
            // Sensitivity + specificity > 1, on this scale.
            if (!(logits[1 + (2 * test)] + logits[2 + (2 * test)] > 0))
            {
                return double.NegativeInfinity;
            }
        }

        // A beta prior times the logit's Jacobian is p^alpha (1 - p)^beta.
        Span<double> yes = stackalloc double[logits.Length];
        Span<double> no = stackalloc double[logits.Length];
        var total = 0.0;
        for (var index = 0; index < logits.Length; index++)
        {
            var logit = logits[index];
            var (alpha, beta) = priors[index];
            var odds = Math.Exp(-Math.Abs(logit));
            var larger = 1 / (1 + odds);
            (yes[index], no[index]) = logit >= 0 ? (larger, odds * larger) : (odds * larger, larger);
            total += ((alpha + beta) * Math.Log(larger)) - ((logit >= 0 ? beta : alpha) * Math.Abs(logit));
        }

        var (covarianceIll, covarianceWell) = Covariances(yes);
        foreach (var (positives, people) in patterns)
        {
            var ifIll = 1.0;
            var ifWell = 1.0;
            for (var test = 0; test < testCount; test++)
            {
                var isPositive = ((positives >> test) & 1) == 1;
                ifIll *= (isPositive ? yes : no)[1 + (2 * test)];
                ifWell *= (isPositive ? no : yes)[2 + (2 * test)];
            }

            var agreement = positives is 0b00 or 0b11 ? 1 : -1;
            total +=
                people
                * Math.Log(
                    (yes[0] * (ifIll + (agreement * covarianceIll))) + (no[0] * (ifWell + (agreement * covarianceWell)))
                );
        }

        return total;
    }

    public double[] Quantities(double[] logits)
    {
        var chances = Array.ConvertAll(logits, SpecialFunctions.Logistic);
        var prevalence = chances[0];
        List<double> values = [prevalence];

        // A prior with almost no weight can round a chance to 0 or 1, and a predictive value to 0/0; the test then
        // tells nothing.
        void Add(double sensitivity, double specificity) =>
            values.AddRange(
                sensitivity,
                specificity,
                Interval.Finite(Accuracy.Ppv(prevalence, sensitivity, specificity)) ?? prevalence,
                Interval.Finite(Accuracy.Npv(prevalence, sensitivity, specificity)) ?? 1 - prevalence
            );

        var allFind = 1.0;
        var allMiss = 1.0;
        var allClear = 1.0;
        var allAlarm = 1.0;
        for (var test = 0; test < testCount; test++)
        {
            var sensitivity = chances[1 + (2 * test)];
            var specificity = chances[2 + (2 * test)];
            Add(sensitivity, specificity);
            allFind = allFind * sensitivity;
            allMiss = allMiss * (1 - sensitivity);
            allClear = allClear * specificity;
            allAlarm = allAlarm * (1 - specificity);
        }

        var (covarianceIll, covarianceWell) = Covariances(chances);
        if (testCount > 1)
        {
            Add(1 - (allMiss + covarianceIll), allClear + covarianceWell);
            Add(allFind + covarianceIll, 1 - (allAlarm + covarianceWell));
        }

        return dependence ? [.. values, covarianceIll, covarianceWell] : [.. values];
    }

    private (double Ill, double Well) Covariances(ReadOnlySpan<double> chances) =>
        dependence
            ? (
                chances[5] * LargestCovariance(chances[1], chances[3]),
                chances[6] * LargestCovariance(chances[2], chances[4])
            )
            : (0, 0);
}
