using MathNet.Numerics.LinearAlgebra;

namespace PdSim.Numerics.Optimisation;

/// <summary>A log-likelihood's gradient at a point, and the information: minus its second derivatives.</summary>
internal sealed record Derivatives(Vector<double> Gradient, Matrix<double> Information);

/// <summary>Where a search for the maximum of a log-likelihood ended.</summary>
/// <param name="Covariance">The inverse of the information; null unless the point is a maximum.</param>
/// <param name="Undetermined">The parameter along which the likelihood is flat or still rising, if any.</param>
internal sealed record Ascent(double[] Point, double Value, Matrix<double>? Covariance, int? Undetermined = null);

/// <summary>
/// Maximises a log-likelihood by Newton's method. Parameters must be scaled so that a change of 1 is a large one.
/// </summary>
internal static class NewtonAscent
{
    private const int MostSteps = 150;
    private const int MostHalvings = 30;
    private const double LongestStep = 2;

    // A likelihood that only levels off, as a parameter runs to infinity, shows itself by a huge standard error.
    private const double LargestStandardError = 100;

    public static Ascent Maximise(
        Func<double[], double> valueAt,
        Func<double[], Derivatives> derivativesAt,
        double[] start,
        CancellationToken cancellation
    )
    {
        var point = start;
        var value = valueAt(point);
        int? flattest = null;
        for (var count = 0; count < MostSteps && double.IsFinite(value); count++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (gradient, information) = derivativesAt(point);
            if (!double.IsFinite(gradient.Sum() + information.RowSums().Sum()))
            {
                break;
            }

            var (inverse, isConcave) = UphillInverse(information);
            var step = inverse * gradient;
            var variances = inverse.Diagonal();
            var isFlat = variances.Maximum() > LargestStandardError * LargestStandardError;
            flattest = isFlat ? variances.MaximumIndex() : null;
            var tolerance = 1e-8 + (1e-12 * Math.Abs(value));
            var promised = step * gradient;
            if (promised < tolerance)
            {
                var last = Moved(point, step, 1);
                return isConcave && !isFlat && valueAt(last) is var top && top > value - tolerance
                    ? new(last, top, inverse)
                    : new(point, value, null, variances.MaximumIndex());
            }

            if (Climb(valueAt, point, value, step) is not { } higher)
            {
                // Rounding in the derivatives can hide the last sliver of the rise.
                return new(point, value, isConcave && !isFlat && promised < 1e3 * tolerance ? inverse : null, flattest);
            }

            (point, value) = higher;
        }

        return new(point, value, null, flattest);
    }

    // Turning each eigenvalue positive gives a step that leads uphill even where the surface is not concave.
    private static (Matrix<double> Inverse, bool IsConcave) UphillInverse(Matrix<double> information)
    {
        var decomposed = information.Evd(Symmetricity.Symmetric);
        var eigenvalues = decomposed.D.Diagonal();
        var least = Math.Max(1e-14 * eigenvalues.AbsoluteMaximum(), 1e-12);
        var inverted = Matrix<double>.Build.DenseOfDiagonalVector(
            eigenvalues.Map(eigenvalue => 1 / Math.Max(Math.Abs(eigenvalue), least), Zeros.Include)
        );
        return (decomposed.EigenVectors * inverted * decomposed.EigenVectors.Transpose(), eigenvalues.Minimum() > 0);
    }

    private static (double[] Point, double Value)? Climb(
        Func<double[], double> valueAt,
        double[] point,
        double value,
        Vector<double> step
    )
    {
        var longest = point.Select((at, index) => Math.Abs(step[index]) / Math.Max(1, Math.Abs(at) / 4)).Max();
        var share = Math.Min(1, LongestStep / longest);
        for (var halving = 0; halving < MostHalvings; halving++, share /= 2)
        {
            var next = Moved(point, step, share);
            if (valueAt(next) is var reached && reached > value && double.IsFinite(reached))
            {
                return (next, reached);
            }
        }

        return null;
    }

    private static double[] Moved(double[] point, Vector<double> step, double share) =>
        [.. point.Select((at, index) => at + (share * step[index]))];
}
