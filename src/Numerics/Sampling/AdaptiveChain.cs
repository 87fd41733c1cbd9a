namespace PdSim.Numerics.Sampling;

/// <summary>Another set of variables for the same model, in which its posterior may be straighter.</summary>
internal interface IParametrisation
{
    /// <returns>Null for a point that it does not cover.</returns>
    double[]? FromModel(double[] point);

    /// <summary>Fills in the model's own variables.</summary>
    /// <returns>The log of the Jacobian; negative infinity outside what it covers.</returns>
    double ToModel(double[] variables, double[] point);
}

/// <summary>
/// A chain for any smooth density of a few unbounded variables. Each draw sweeps through them twice, the second time in
/// any other parametrisation.
/// </summary>
internal sealed class AdaptiveChain : IChain
{
    private static readonly int[] WarmUpWindows = [100, 100, 200, 400, 1200];

    private readonly double[] point;
    private readonly Func<double[], double[]> quantitiesOf;
    private readonly IParametrisation? other;
    private readonly DirectionSampler ownSampler;
    private readonly DirectionSampler otherSampler;

    public AdaptiveChain(
        Random random,
        double[] start,
        Func<double[], double> logDensityOf,
        Func<double[], double[]> quantitiesOf,
        IParametrisation? other
    )
    {
        point = start;
        this.quantitiesOf = quantitiesOf;
        this.other = other;
        var trial = new double[start.Length];
        ownSampler = new(random, start.Length, logDensityOf);
        otherSampler = other is null ? ownSampler : new(random, start.Length, variables =>
            {
                var logJacobian = other.ToModel(variables, trial);
                return logJacobian > double.NegativeInfinity
                    ? logJacobian + logDensityOf(trial)
                    : double.NegativeInfinity;
            });
    }

    public void WarmUp(CancellationToken cancellation)
    {
        foreach (var window in WarmUpWindows)
        {
            var visited = new List<double[]>();
            while (visited.Count < window)
            {
                cancellation.ThrowIfCancellationRequested();
                ownSampler.Sweep(point, LineMoves.Slice);
                SweepOther(LineMoves.Slice);
                visited.Add([.. point]);
            }

            ownSampler.Learn(visited);
            if (other is not null)
            {
                otherSampler.Learn([.. visited.Select(other.FromModel).OfType<double[]>()]);
            }
        }
    }

    public double[] Draw()
    {
        ownSampler.Sweep(point, LineMoves.Metropolis);
        SweepOther(LineMoves.Metropolis);
        return quantitiesOf(point);
    }

    private void SweepOther(LineMove move)
    {
        if (other is null)
        {
            ownSampler.Sweep(point, move);
        }
        else if (other.FromModel(point) is { } variables && otherSampler.Sweep(variables, move))
        {
            other.ToModel(variables, point);
        }
    }
}
