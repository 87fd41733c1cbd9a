using MathNet.Numerics.Random;
using PdSim.Numerics.Sampling;

namespace PdSim.Statistics.Inference;

/// <param name="Draws">How many each chain keeps.</param>
/// <param name="Seed">Fixes every random number.</param>
internal sealed record McmcSettings(int Draws = McmcSettings.DefaultDraws, long Seed = 1)
{
    public const int DefaultDraws = 25_000;

    public int Chains { get; } = Mcmc.Chains;
}

/// <summary>Runs the chains of any model.</summary>
internal static class Mcmc
{
    public const int Chains = 4;

    private const int FewestDraws = 10;
    private const long MostValues = 100_000_000;

    /// <returns>For each quantity, its draws, chain after chain.</returns>
    public static double[][] Run(
        Func<Random, IChain> start,
        int quantities,
        McmcSettings settings,
        CancellationToken cancellation
    )
    {
        var most = MostValues / Chains / quantities;
        if (settings.Draws < FewestDraws || settings.Draws > most)
        {
            throw new InputException(
                $"--draws must be from {FewestDraws} to {most:N0} for this model, not {settings.Draws:N0}"
            );
        }

        double[][] draws = [.. Enumerable.Range(0, quantities).Select(_ => new double[Chains * settings.Draws])];
        Parallel.For(0, Chains, new ParallelOptions { CancellationToken = cancellation }, index =>
        {
            // Each chain has a stream of its own, so the threads' order cannot matter.
            var seed = (int)((((ulong)settings.Seed * Chains) + (ulong)index) * 0x9E3779B97F4A7C15 >> 32);
            var chain = start(new Xoshiro256StarStar(seed, threadSafe: false));
            chain.WarmUp(cancellation);
            for (var draw = 0; draw < settings.Draws; draw++)
            {
                cancellation.ThrowIfCancellationRequested();
                var values = chain.Draw();
                for (var quantity = 0; quantity < quantities; quantity++)
                {
                    draws[quantity][(index * settings.Draws) + draw] = values[quantity];
                }
            }
        });
        return draws;
    }
}
