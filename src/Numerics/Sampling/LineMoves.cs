namespace PdSim.Numerics.Sampling;

/// <summary>Takes a point on a line with its log density, and gives the next.</summary>
internal delegate (double At, double LogDensity) LineMove(
    Random random,
    double at,
    double logDensity,
    Func<double, double> logDensityAt
);

/// <summary>Moves along one line that leave a density unchanged.</summary>
internal static class LineMoves
{
    private const int MostSliceSteps = 20;

    /// <summary>A Metropolis-Hastings move, for a line on which the density is roughly a standard normal.</summary>
    /// <remarks>
    /// Most proposals ignore the present point, so draws are nearly independent. The rest are local, for regions where
    /// the density is far from normal.
    /// </remarks>
    public static (double At, double LogDensity) Metropolis(
        Random random,
        double at,
        double logDensity,
        Func<double, double> logDensityAt
    )
    {
        var isLocal = random.NextDouble() < 0.3;
        var proposal = isLocal ? at + (1.5 * HeavyTailed(random)) : HeavyTailed(random);
        var correction = isLocal ? 0 : 1.5 * Math.Log((2 + (proposal * proposal)) / (2 + (at * at)));
        var proposed = logDensityAt(proposal);
        return Math.Log(random.NextDouble()) < proposed - logDensity + correction
            ? (proposal, proposed)
            : (at, logDensity);
    }

    /// <summary>Neal's slice sampler. It costs several evaluations, but finds the density's scale by itself.</summary>
    public static (double At, double LogDensity) Slice(
        Random random,
        double at,
        double logDensity,
        Func<double, double> logDensityAt
    )
    {
        const double Width = 2;
        var height = logDensity + Math.Log(1 - random.NextDouble());
        var left = at - (Width * random.NextDouble());
        var right = left + Width;
        var stepsLeft = random.Next(MostSliceSteps);
        for (var step = 0; step < stepsLeft && logDensityAt(left) > height; step++)
        {
            left -= Width;
        }

        for (var step = stepsLeft + 1; step < MostSliceSteps && logDensityAt(right) > height; step++)
        {
            right += Width;
        }

        while (right - left > 1e-12)
        {
            var proposal = left + ((right - left) * random.NextDouble());
            var proposed = logDensityAt(proposal);
            if (proposed >= height)
            {
                return (proposal, proposed);
            }

            if (proposal < at)
            {
                left = proposal;
            }
            else
            {
                right = proposal;
            }
        }

        return (at, logDensity);
    }

    // Student's t on 2 degrees of freedom, by its inverse distribution function.
    private static double HeavyTailed(Random random)
    {
        var uniform = random.NextDouble();
        return ((2 * uniform) - 1) / Math.Sqrt(2 * uniform * (1 - uniform));
    }
}
