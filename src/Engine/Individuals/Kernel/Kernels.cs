using System.Numerics;
using System.Runtime.Intrinsics;

namespace PdSim.Engine;

internal static class Kernels
{
    /// <summary>How many can suit one plan.</summary>
    public const int Most = 3;

    // The limit on memory counts a sieve for each row and step. Tables of bounds can be 20 times as large, and may add only this much.
    private const long MostBytesBeyondSieves = Limits.MemoryBytes / 16;

    /// <summary>The vector kernels that suit a plan on this processor, the quickest first.</summary>
    /// <param name="riskRanks">Each profile's place among all, by how often it moves. It affects only speed.</param>
    /// <param name="rows">How many rows of odds will each keep a <see cref="OddsRow.Digest"/>.</param>
    public static IEnumerable<IKernel> For(Plan plan, int[] riskRanks, long rows)
    {
        bool HasRoom(RouteTables tables) => plan.Routing.Routes.All(route => rows * (TopBounds.BytesOf(tables[route]) - (route.Stages.Length * Sieve.Bytes)) <= MostBytesBeyondSieves);

        if (WideBytes.IsSupported && plan.Routing.TablesOf(WideBytes.Entries) is { } wide && HasRoom(wide))
        {
            yield return new TableKernel<WideBytes, Vector512<byte>>(plan, wide, riskRanks);
        }

        if (NarrowBytes.IsSupported && plan.Routing.TablesOf(NarrowBytes.Entries) is { } narrow && HasRoom(narrow))
        {
            yield return new TableKernel<NarrowBytes, Vector<byte>>(plan, narrow, riskRanks);
        }

        yield return new SieveKernel(plan, riskRanks);
    }
}
