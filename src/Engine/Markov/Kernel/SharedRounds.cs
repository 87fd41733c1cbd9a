using System.Runtime.CompilerServices;
using PdSim.Numerics.Randomness;

namespace PdSim.Engine.Markov.Kernel;

/// <summary>
/// Only the first word of the Philox counter differs within a block, so half of each of the first two rounds is worked
/// out once.
/// </summary>
internal readonly unsafe struct SharedRounds
{
    public readonly uint FirstCounter;
    public readonly uint Into0;
    public readonly uint Into2;
    public readonly uint C3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private SharedRounds(StreamOrigin origin, uint* keys)
    {
        var second = (ulong)Philox.SecondMultiplier * origin.EntryAge;
        var first = (ulong)Philox.FirstMultiplier * ((uint)(second >> 32) ^ origin.When ^ keys[0]);
        FirstCounter = (uint)(origin.PersonAtFirstSlot >> 4);
        Into0 = (uint)second ^ keys[2];
        Into2 = (uint)(first >> 32) ^ keys[3];
        C3 = (uint)first;
    }

    /// <summary>Writes the two keys of each round, and what each origin's people share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prepare(in WideRandomStream stream, int blocks, uint* keys, SharedRounds* shared)
    {
        WriteKeys(stream.Key, keys);

        for (var block = 0; block <= (blocks - 1) * stream.OriginStep; block++)
        {
            shared[block] = new SharedRounds(stream.Origins[block], keys);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void WriteKeys(ulong key, uint* keys)
    {
        var first = (uint)key;
        var second = (uint)(key >> 32);
        for (var end = keys + (2 * Philox.Rounds); keys < end; keys += 2)
        {
            keys[0] = first;
            keys[1] = second;
            first += Philox.FirstKeyStep;
            second += Philox.SecondKeyStep;
        }
    }
}
