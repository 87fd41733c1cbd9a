namespace PdSim.Engine.Markov.Individuals;

/// <summary>
/// Draws the traits and moves of one compiled model's people. Every kernel gives the counts of
/// <see cref="ScalarKernel"/>, bit for bit.
/// </summary>
internal interface IKernel
{
    /// <summary>Gives new people their traits, and puts them on the first path state of their entry steps.</summary>
    /// <param name="keys">Each trait's key.</param>
    /// <param name="made">For each segment, counts them by kind.</param>
    void Make(in PersonBatch batch, ulong[] keys, Memory<int>[] made);

    /// <summary>
    /// Takes everyone through a cycle graph, counts their moves, and leaves them ready for the next cycle.
    /// </summary>
    /// <param name="keys">Each stage's key.</param>
    void Pass(in PersonBatch batch, ThresholdRow row, int cycle, ulong[] keys, Span<int> counts);
}
