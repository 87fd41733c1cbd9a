using PdSim.Numerics.Sampling;
using static MathNet.Numerics.SpecialFunctions;

namespace PdSim.Statistics.Diagnosis;

/// <summary>
/// The latent-class model of one or two tests, in terms of what the data fix: each test's share of positives, and their
/// covariance.
/// </summary>
/// <remarks>
/// With many people the posterior is a thin ridge, curved in sensitivity and specificity but straight here. The
/// variables are the prevalence's logit; for each test, the logit of its share of positives and the log of its signal,
/// (Se + Sp - 1) √(π (1 - π)); and with dependence, the logit of the share of covariance among the ill, then the
/// covariance among everyone.
/// </remarks>
internal sealed class ObservedMoments(int tests, bool dependence) : IParametrisation
{
    // Nearer to 0 or 1, a chance would lose its digits on the way here and back.
    private const double Margin = 1e-8;

    public double[]? FromModel(double[] point)
    {
        var chances = Array.ConvertAll(point, Logistic);
        if (!Array.TrueForAll(chances, IsCovered))
        {
            return null;
        }

        double[] variables = [.. point];
        var prevalence = chances[0];
        for (var at = 1; at < 2 * tests; at += 2)
        {
            var youden = chances[at] + chances[at + 1] - 1;
            variables[at] = Logit(1 - chances[at + 1] + (prevalence * youden));
            variables[at + 1] = Math.Log(youden * Math.Sqrt(prevalence * (1 - prevalence)));
        }

        if (dependence)
        {
            variables[6] = CovarianceButForTheWell(variables, chances) + (chances[6] * LargestFromTheWell(chances));
        }

        return Array.TrueForAll(variables, double.IsFinite) ? variables : null;
    }

    public double ToModel(double[] variables, double[] point)
    {
        Span<double> chances = stackalloc double[point.Length];
        var prevalence = chances[0] = Logistic(variables[0]);
        var jacobian = 1.0;
        for (var at = 1; at < 2 * tests; at += 2)
        {
            var positives = Logistic(variables[at]);
            var youden = Math.Exp(variables[at + 1]) / Math.Sqrt(prevalence * (1 - prevalence));
            chances[at] = positives + ((1 - prevalence) * youden);
            chances[at + 1] = 1 - positives + (prevalence * youden);
            jacobian *=
                positives
                * (1 - positives)
                * youden
                / (chances[at] * (1 - chances[at]) * chances[at + 1] * (1 - chances[at + 1]));
        }

        if (dependence)
        {
            chances[5] = Logistic(variables[5]);
            chances[6] = (variables[6] - CovarianceButForTheWell(variables, chances)) / LargestFromTheWell(chances);
            jacobian /= LargestFromTheWell(chances) * chances[6] * (1 - chances[6]);
        }

        for (var index = 0; index < point.Length; index++)
        {
            if (!IsCovered(chances[index]))
            {
                return double.NegativeInfinity;
            }

            point[index] = Logit(chances[index]);
        }

        return Math.Log(jacobian);
    }

    private static bool IsCovered(double chance) => chance is > Margin and < 1 - Margin;

    private static double CovarianceButForTheWell(double[] variables, ReadOnlySpan<double> chances) =>
        Math.Exp(variables[2] + variables[4])
        + (chances[0] * chances[5] * LatentClassModel.LargestCovariance(chances[1], chances[3]));

    private static double LargestFromTheWell(ReadOnlySpan<double> chances) =>
        (1 - chances[0]) * LatentClassModel.LargestCovariance(chances[2], chances[4]);
}
