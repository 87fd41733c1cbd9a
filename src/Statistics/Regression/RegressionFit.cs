using MathNet.Numerics.LinearAlgebra;
using PdSim.Numerics.LinearAlgebra;
using PdSim.Statistics.Inference;

namespace PdSim.Statistics.Regression;

internal sealed record Coefficient(
    double Estimate,
    double Se,
    double Z,
    double P,
    double Low,
    double High,
    Interval Exp
)
{
    public static Coefficient Of(double estimate, double se, double low, double high) =>
        new(
            estimate,
            se,
            estimate / se,
            ConfidenceLimits.TwoSidedP(estimate / se),
            low,
            high,
            new Interval(estimate, low, high).Map(Math.Exp)
        );
}

/// <summary>The test of dropping one term from the model.</summary>
internal sealed record LikelihoodRatio(double ChiSquare, int Df, double P);

/// <summary>What every regression reports.</summary>
internal sealed record RegressionFit(
    IReadOnlyList<string> Terms,
    IReadOnlyDictionary<string, string> ReferenceLevels,
    IReadOnlyDictionary<string, Coefficient> Coefficients,
    Correlations Correlations
)
{
    /// <summary>Wald limits, from the coefficients of the centred columns and their precision.</summary>
    public static RegressionFit Wald(Design design, double[] centred, Cholesky information, double level)
    {
        var change = design.Matrix.Uncentring();
        var estimates = change * Vector<double>.Build.Dense(centred);
        var covariance = change * information.Inverse() * change.Transpose();
        var coefficients = new Dictionary<string, Coefficient>();
        foreach (var (index, name) in design.Matrix.Names.Index())
        {
            var se = Math.Sqrt(covariance[index, index]);
            var half = ConfidenceLimits.Z(level) * se;
            coefficients[name] = Coefficient.Of(estimates[index], se, estimates[index] - half, estimates[index] + half);
        }

        return new(
            design.Formula.Terms,
            design.ReferenceLevels,
            coefficients,
            Correlations.Of(design.Matrix.Names, (a, b) => covariance[a, b])
        );
    }

    /// <summary>A test for each term that is not part of a larger one.</summary>
    public static Dictionary<string, LikelihoodRatio> DropEachTerm(
        Design design,
        GlmFit full,
        Func<DesignMatrix, GlmFit> fit
    )
    {
        LikelihoodRatio Test(DesignTerm term)
        {
            var chiSquare = Math.Max(
                0,
                2
                    * (
                        full.LogLikelihood
                        - fit(design.Matrix.Keeping(other => !ReferenceEquals(other, term))).LogLikelihood
                    )
            );
            return new(
                chiSquare,
                term.Coefficients.Count,
                ConfidenceLimits.ChiSquareP(chiSquare, term.Coefficients.Count)
            );
        }

        return design
            .Matrix.Terms.Skip(1)
            .Where(term => !design.Formula.IsPartOfLarger(term.Name))
            .ToDictionary(term => term.Name, Test);
    }

    public IEnumerable<string> OverflowNotes() =>
        Coefficients
            .Where(coefficient => coefficient.Value.Exp.High is null)
            .Select(coefficient =>
                $"The exponential of {coefficient.Key} or of its limits is too large to write, and is left undefined; "
                + "centre or rescale the numeric terms."
            );
}
