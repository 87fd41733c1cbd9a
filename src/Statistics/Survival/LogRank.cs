using MathNet.Numerics.LinearAlgebra;

namespace PdSim.Statistics.Survival;

/// <summary>The log-rank test that all arms have the same survival.</summary>
internal static class LogRank
{
    /// <returns>Null if no event came while two arms were at risk.</returns>
    public static ChiSquaredTest? Test(RiskSet everyone, IReadOnlyList<RiskSet> arms)
    {
        double[] excess = [.. arms.Select(arm => (double)arm.Subjects.Count(subject => subject.HasEvent))];
        var variance = new double[arms.Count, arms.Count];
        var shares = new double[arms.Count];
        foreach (var (time, events) in everyone.EventTimes())
        {
            double atRisk = everyone.At(time);
            var spread = atRisk > 1 ? events * (atRisk - events) / (atRisk - 1) : 0;
            for (var a = 0; a < arms.Count; a++)
            {
                shares[a] = arms[a].At(time) / atRisk;
                excess[a] -= events * shares[a];
                for (var b = 0; b <= a; b++)
                {
                    variance[a, b] += spread * shares[a] * ((a == b ? 1 : 0) - shares[b]);
                    variance[b, a] = variance[a, b];
                }
            }
        }

        var decomposed = Matrix<double>.Build.DenseOfArray(variance).Evd(Symmetricity.Symmetric);
        var eigenvalues = decomposed.D.Diagonal();
        var parts = (Vector<double>.Build.Dense(excess) * decomposed.EigenVectors)
            .Zip(eigenvalues)
            .Where(part => part.Second > 1e-9 * eigenvalues.Maximum())
            .Select(part => part.First * part.First / part.Second)
            .ToList();
        return parts.Count > 0 ? ChiSquaredTest.Of(parts.Sum(), parts.Count) : null;
    }
}
