using System.Numerics;
using System.Runtime.Intrinsics;
using PdSim.Engine.Markov.Compiling;
using PdSim.Engine.Markov.Individuals;
using PdSim.Engine.Markov.Kernel.Sieving;
using PdSim.Engine.Markov.Kernel.Tables;
using PdSim.Modeling;

namespace PdSim.Engine.Markov.Kernel;

/// <summary>Chooses among the vector kernels. The README in this folder describes them.</summary>
internal static class Kernels
{
    /// <summary>The most kernels that <see cref="For"/> can give.</summary>
    public const int Most = 3;

    // The limit on memory counts a sieve for each row and step. Tables of bounds can be 20 times as large, and may add
    // only this much.
    private const long MostBytesBeyondSieves = Limits.MemoryBytes / 16;

    /// <summary>The vector kernels that can run a model on this processor, the quickest first.</summary>
    /// <param name="riskRanks">Each trait profile's rank, by how often it moves. It affects only speed.</param>
    /// <param name="rows">How many rows of thresholds will each keep a <see cref="ThresholdRow.Digest"/>.</param>
    public static IEnumerable<IKernel> For(CompiledModel compiled, int[] riskRanks, long rows)
    {
        bool HasRoom(LayoutTables tables) =>
            compiled.ModelLayout.Layouts.All(layout =>
                rows * (TopBounds.BytesOf(tables[layout]) - (layout.Steps.Length * Sieve.Bytes))
                <= MostBytesBeyondSieves
            );

        if (WideBytes.IsSupported && compiled.ModelLayout.TablesOf(WideBytes.Entries) is { } wide && HasRoom(wide))
        {
            yield return new TableKernel<WideBytes, Vector512<byte>>(compiled, wide, riskRanks);
        }

        if (
            NarrowBytes.IsSupported
            && compiled.ModelLayout.TablesOf(NarrowBytes.Entries) is { } narrow
            && HasRoom(narrow)
        )
        {
            yield return new TableKernel<NarrowBytes, Vector<byte>>(compiled, narrow, riskRanks);
        }

        yield return new SieveKernel(compiled, riskRanks);
    }
}
