using PdSim.Engine.Markov.Individuals;

namespace PdSim.Engine.Markov.Kernel.Sieving;

/// <summary>
/// Three tables of 16 bytes that give an upper bound on a person's probability of any move in one step, from their
/// state class and risk class.
/// </summary>
/// <remarks>
/// The bound is min(by state, by risk | 255 where the state's chances read no trait), in 256ths; 255 lets everyone
/// through.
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
            foreach (var moveSet in row.Layout.Steps[step].MoveSets)
            {
                byte highest = 0;
                for (var profile = 0; profile < moveSet.Profiles; profile++)
                {
                    var bound = ThresholdBytes.HighByte(row.AnyMove(moveSet, profile));
                    highest = Math.Max(highest, bound);
                    ref var byRisk = ref sieve[ModelLayout.Classes + (riskClasses[profile] >> 4)];
                    byRisk = moveSet.Profiles > 1 ? Math.Max(byRisk, bound) : byRisk;
                }

                for (var classes = moveSet.Classes; classes != 0 && highest > 0; classes &= classes - 1)
                {
                    var state = int.TrailingZeroCount(classes);
                    sieve[state] = Math.Max(sieve[state], highest);
                    sieve[(2 * ModelLayout.Classes) + state] |= (byte)(moveSet.Profiles > 1 ? 0 : 255);
                }
            }
        }

        return sieves;
    }
}
