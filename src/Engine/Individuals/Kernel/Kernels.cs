using System.Numerics;
using System.Runtime.Intrinsics;

namespace PdSim.Engine;

internal static class Kernels
{
    /// <summary>How many can suit one plan.</summary>
    public const int Most = 3;

    /// <summary>The vector kernels that suit a plan on this processor, the quickest first.</summary>
    /// <param name="riskRanks">Each profile's place among all, by how often it moves. It affects only speed.</param>
    public static IEnumerable<IKernel> For(Plan plan, int[] riskRanks)
    {
        if (WideBytes.IsSupported && plan.Routing.TablesOf(WideBytes.Entries) is { } wide)
        {
            yield return new TableKernel<WideBytes, Vector512<byte>>(plan, wide, riskRanks);
        }

        if (NarrowBytes.IsSupported && plan.Routing.TablesOf(NarrowBytes.Entries) is { } narrow)
        {
            yield return new TableKernel<NarrowBytes, Vector<byte>>(plan, narrow, riskRanks);
        }

        yield return new SieveKernel(plan, riskRanks);
    }
}
