using PdSim.Numerics.Distributions;

namespace PdSim.Numerics.Randomness;

/// <summary>Random numbers one after another, for work that is done in one place and in one order.</summary>
internal sealed class RandomSequence(ulong key)
{
    private ulong count;

    /// <summary>Strictly between 0 and 1.</summary>
    public double Uniform()
    {
        count++;
        return ((Philox.Generate(key, (uint)count, (uint)(count >> 32), 0, 0).First >> 12) + 0.5) / (1L << 52);
    }

    public int Below(int limit) => (int)(Uniform() * limit);

    public double[] Normals(int length) => [.. Enumerable.Range(0, length).Select(_ => Quantiles.Normal(Uniform()))];

    /// <summary>An index, with a chance in proportion to its weight.</summary>
    public int Choose(IReadOnlyList<double> weights)
    {
        var left = Uniform() * weights.Sum();
        var index = 0;
        while (index < weights.Count - 1 && (left -= weights[index]) > 0)
        {
            index++;
        }
        return index;
    }
}
