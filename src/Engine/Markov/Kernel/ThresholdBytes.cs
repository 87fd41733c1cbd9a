using System.Runtime.CompilerServices;
using PdSim.Engine.Markov.Individuals;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.Markov.Kernel;

/// <summary>Compares thresholds of 40 bits with random numbers, whole or by their top byte.</summary>
internal static unsafe class ThresholdBytes
{
    /// <summary>A threshold in 256ths, rounded down, and at most 255.</summary>
    public static byte LowByte(ulong threshold) => (byte)Math.Min(byte.MaxValue, threshold >> RandomStream.FineBits);

    /// <summary>The same, rounded up.</summary>
    public static byte HighByte(ulong threshold) => LowByte(threshold + uint.MaxValue);

    /// <summary>
    /// Counts the ascending thresholds at or below a number, without branching on it. The last threshold is above every
    /// number.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Passed(ulong* thresholds, int count, ulong number)
    {
        var passed = 0;
        for (; count > GraphLayout.WidestPadded + 1; count -= count / 2)
        {
            passed += (count / 2) & -(thresholds[passed + (count / 2) - 1] <= number ? 1 : 0);
        }

        for (ulong* next = thresholds + passed, last = next + count - 1; next < last; next++)
        {
            passed += *next <= number ? 1 : 0;
        }

        return passed;
    }
}
