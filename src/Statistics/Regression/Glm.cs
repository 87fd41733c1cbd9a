using PdSim.Numerics.LinearAlgebra;

namespace PdSim.Statistics.Regression;

/// <param name="Coefficients">Of the centred columns.</param>
/// <param name="Information">Their precision.</param>
/// <param name="LogLikelihood">Without the terms that hold no coefficient.</param>
internal sealed record GlmFit(double[] Coefficients, Cholesky Information, double LogLikelihood);

/// <summary>Maximum likelihood by iteratively reweighted least squares.</summary>
internal static class Glm
{
    private const double Tolerance = 1e-10;
    private const int MostIterations = 200;

    // A longer stride can throw a small stratum so far that its weight vanishes.
    private const double LongestResistedStep = 5;

    /// <param name="matrix">The design, of full rank.</param>
    /// <param name="family">The outcome.</param>
    /// <param name="refuse">Makes the error for terms whose coefficients grow without end.</param>
    /// <param name="cancellation">Stops it.</param>
    public static GlmFit Fit(
        DesignMatrix matrix,
        GlmFamily family,
        Func<IReadOnlyList<string>, InputException> refuse,
        CancellationToken cancellation
    )
    {
        var (fit, lastStep) = Climb(matrix, family, cancellation);
        if (fit is not null)
        {
            return fit;
        }

        // Once one term separates the rows, the others' coefficients drift too. Blame a term that does it alone, if
        // there is one.
        var growing = GrowingTerms(matrix, lastStep);
        var alone = growing
            .Where(term =>
                Climb(matrix.Keeping(other => ReferenceEquals(other, term)), family, cancellation).Fit is null
            )
            .ToList();
        throw refuse([.. (alone.Count > 0 ? alone : growing).Select(term => term.Name)]);
    }

    private static (GlmFit? Fit, double[] LastStep) Climb(
        DesignMatrix matrix,
        GlmFamily family,
        CancellationToken cancellation
    )
    {
        var coefficients = new double[matrix.Columns];
        var step = new double[matrix.Columns];
        var scores = new double[matrix.Rows];
        var weights = new double[matrix.Rows];
        var changes = new double[matrix.Rows];
        coefficients[0] = family.Overall;
        var predictors = matrix.Times(coefficients);
        var logLikelihood = Evaluate(family, predictors, scores, weights);
        var settled = false;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            var information = new Cholesky(matrix.Information(weights), 1e-14);
            if (information.DependentColumn is not null)
            {
                break;
            }

            if (settled)
            {
                return (new(coefficients, information, logLikelihood), step);
            }

            step = information.Solve(matrix.TransposeTimes(scores));
            var (longest, resisted) = Measure(family, predictors, matrix.Times(step, changes));

            // Newton's method squares its error, so a step this short lands within the tolerance.
            settled = longest < 1e-6;
            if (!settled && resisted < Tolerance * longest)
            {
                // This step lowers no row's likelihood, so the data are separated and no finite fit exists.
                break;
            }

            var start = coefficients;
            var floor = logLikelihood - (Tolerance * (1 + Math.Abs(logLikelihood)));
            var share = Math.Min(1, LongestResistedStep / resisted);
            do
            {
                coefficients = [.. start.Zip(step, (from, change) => from + (share * change))];
                logLikelihood = Evaluate(family, matrix.Times(coefficients, predictors), scores, weights);
                share /= 2;
            } while (!(logLikelihood >= floor) && share > 1e-30);
        }

        return (null, step);
    }

    private static double Evaluate(GlmFamily family, double[] predictors, double[] scores, double[] weights)
    {
        var total = 0.0;
        for (var row = 0; row < predictors.Length; row++)
        {
            (var logLikelihood, scores[row], weights[row]) = family.At(row, predictors[row]);
            total += logLikelihood;
        }

        return total;
    }

    // The largest change of any row, relative to a predictor that is already large; and the largest that goes against a
    // row's outcome.
    private static (double Longest, double Resisted) Measure(GlmFamily family, double[] predictors, double[] changes)
    {
        var longest = 0.0;
        var resisted = 0.0;
        for (var row = 0; row < changes.Length; row++)
        {
            var size = Math.Abs(changes[row]);
            longest = Math.Max(longest, size / Math.Max(1, Math.Abs(predictors[row]) / 100));
            if (changes[row] > 0 ? family.ResistsRise(row) : family.ResistsFall(row))
            {
                resisted = Math.Max(resisted, size);
            }
        }

        return (longest, resisted);
    }

    private static List<DesignTerm> GrowingTerms(DesignMatrix matrix, double[] step)
    {
        double Growth(DesignTerm term) =>
            matrix
                .Times([.. step.Select((change, column) => ReferenceEquals(matrix.TermOf(column), term) ? change : 0)])
                .Max(Math.Abs);

        var terms = matrix.Terms.Skip(1).Select(term => (Term: term, Growth: Growth(term))).ToList();
        return
        [
            .. terms.Where(term => term.Growth >= 1e-3 * terms.Max(other => other.Growth)).Select(term => term.Term),
        ];
    }
}
