namespace PdSim.Engine;

/// <summary>Draws the traits and moves of one plan's people. Every kernel gives the counts of <see cref="ScalarKernel"/>, bit for bit.</summary>
internal interface IKernel
{
    /// <summary>Gives the new people of one segment their traits, and puts them on the first course of their way in.</summary>
    /// <param name="keys">Each trait's key.</param>
    /// <param name="made">Counts them by kind.</param>
    void Make(in Crowd crowd, ulong[] keys, Span<int> made);

    /// <summary>Takes everyone through a passage, counts their moves, and leaves them ready for the next cycle.</summary>
    /// <param name="keys">Each stage's key.</param>
    void Pass(in Crowd crowd, OddsRow row, int cycle, ulong[] keys, Span<int> counts);
}
