namespace PdSim.Numerics.Sampling;

/// <summary>One Markov chain. It starts at a random point, spread more widely than its posterior.</summary>
internal interface IChain
{
    void WarmUp(CancellationToken cancellation);

    /// <summary>Moves on, and gives each quantity's value there.</summary>
    double[] Draw();
}
