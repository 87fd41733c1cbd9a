namespace PdSim.Engine;

/// <summary>Three tables of 16 bytes that bound a person's chance of any move in one step, from their class of state and of risk.</summary>
/// <remarks>
/// The bound is min(by state, by risk | 255 where the state's chances read no trait), in 256ths; 255 lets everyone through.
/// It may let too many through, never too few, so classes change the speed and not the result.
/// </remarks>
internal static class Sieve
{
    public const int Bytes = 3 * Routing.Classes;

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
                    var bound = Thresholds.HighByte(row.AnyMove(place, profile));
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
}
