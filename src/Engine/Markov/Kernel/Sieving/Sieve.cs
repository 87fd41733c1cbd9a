using PdSim.Engine.Markov.Individuals;

namespace PdSim.Engine.Markov.Kernel.Sieving;

/// <summary>Three tables of 16 bytes that bound a person's chance of any move in one step, from their class of state and of risk.</summary>
/// <remarks>
/// The bound is min(by state, by risk | 255 where the state's chances read no trait), in 256ths; 255 lets everyone through.
/// It may let too many through, never too few, so classes change the speed and not the result.
/// </remarks>
internal static class Sieve
{
    public const int Bytes = 3 * ModelLayout.Classes;

    public static byte[] Make(ThresholdRow row, byte[] riskClasses)
    {
        var sieves = new byte[row.Layout.Steps.Length * Bytes];
        for (var step = 0; step < row.Layout.Steps.Length; step++)
        {
            var sieve = sieves.AsSpan(step * Bytes, Bytes);
            foreach (var place in row.Layout.Steps[step].MoveSets)
            {
                byte highest = 0;
                for (var profile = 0; profile < place.Profiles; profile++)
                {
                    var bound = ThresholdBytes.HighByte(row.AnyMove(place, profile));
                    highest = Math.Max(highest, bound);
                    ref var byRisk = ref sieve[ModelLayout.Classes + (riskClasses[profile] >> 4)];
                    byRisk = place.Profiles > 1 ? Math.Max(byRisk, bound) : byRisk;
                }

                for (var classes = place.Classes; classes != 0 && highest > 0; classes &= classes - 1)
                {
                    var state = int.TrailingZeroCount(classes);
                    sieve[state] = Math.Max(sieve[state], highest);
                    sieve[(2 * ModelLayout.Classes) + state] |= (byte)(place.Profiles > 1 ? 0 : 255);
                }
            }
        }

        return sieves;
    }
}
