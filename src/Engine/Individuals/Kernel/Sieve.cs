using System.Runtime.CompilerServices;

namespace PdSim.Engine;

/// <summary>Three tables of 16 bytes that bound a person's chance of any move in one step, from their class of state and of risk.</summary>
/// <remarks>
/// The bound is min(by state, by risk | 255 where the state's chances read no trait), in 256ths; 255 lets everyone through.
/// It may let too many through, never too few, so classes change the speed and not the result.
/// </remarks>
internal static class Sieve
{
    public const int Bytes = 3 * Routing.Classes;

    private const int RowsRanked = 64;

    /// <summary>Sorts profiles into equal classes by how often they move, and gives each the class of a new person's state too.</summary>
    public static byte[] RankProfiles(List<OddsRow> rows, Plan plan)
    {
        var (profiles, risks) = (plan.Profiles, new ulong[plan.Profiles]);
        for (var index = 0; index < rows.Count && profiles > Routing.Classes; index += 1 + (rows.Count / RowsRanked))
        {
            var row = rows[index];
            foreach (var stage in row.Route.Stages)
            {
                foreach (var place in stage.Menus)
                {
                    for (var profile = 0; profile < place.Profiles && place.Profiles > 1; profile++)
                    {
                        risks[profile] += AnyMove(row, place, profile) >> 16;
                    }
                }
            }
        }

        int[] ranked = [.. Enumerable.Range(0, profiles)];
        Array.Sort(risks, ranked);
        var classes = new byte[profiles];
        for (var rank = 0; rank < profiles; rank++)
        {
            classes[ranked[rank]] = (byte)(((rank * Routing.Classes / profiles) << 4) | plan.Routing.FirstClass);
        }

        return classes;
    }

    public static byte[] Make(OddsRow row, byte[] riskClasses)
    {
        var sieves = new byte[row.Route.Stages.Length * Bytes];
        for (var stage = 0; stage < row.Route.Stages.Length; stage++)
        {
            var sieve = sieves.AsSpan(stage * Bytes, Bytes);
            foreach (var place in row.Route.Stages[stage].Menus)
            {
                byte highest = 0;
                for (var profile = 0; profile < place.Profiles; profile++)
                {
                    var bound = (byte)Math.Min(255, (AnyMove(row, place, profile) + uint.MaxValue) >> Lottery.FineBits);
                    highest = Math.Max(highest, bound);
                    ref var byRisk = ref sieve[Routing.Classes + (riskClasses[profile] >> 4)];
                    byRisk = place.Profiles > 1 ? Math.Max(byRisk, bound) : byRisk;
                }

                for (var classes = place.Classes; classes != 0 && highest > 0; classes &= classes - 1)
                {
                    var state = int.TrailingZeroCount(classes);
                    sieve[state] = Math.Max(sieve[state], highest);
                    sieve[(2 * Routing.Classes) + state] |= (byte)(place.Profiles > 1 ? 0 : 255);
                }
            }
        }

        return sieves;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong AnyMove(OddsRow row, MenuPlace place, int profile) =>
        place.Menu.Chances.Length == 0 ? 0 : row.Thresholds[place.Offset + (profile * place.Stride) + place.Menu.Chances.Length - 1];
}
