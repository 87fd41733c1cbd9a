using System.Runtime.CompilerServices;

namespace PdSim.Engine.Markov.Kernel.Tables;

/// <summary>Counts how many people take each exit. One pass counts two exits, one in each half of a byte.</summary>
internal static unsafe class ExitCounting
{
    // How many vectors can be summed in half a byte, and in a whole byte, without overflow.
    private const int ForAHalf = 8;
    private const int ForAByte = 128;

    /// <summary>With more exits than this, it is quicker to remove the people who stay before counting.</summary>
    private const int FewExits = 8;

    /// <summary>
    /// Read from e entries before its middle, this maps exit e to 1, exit e + 1 to 16, and the rest to 0.
    /// </summary>
    private static readonly byte[] Halves =
    [
        .. new byte[LayoutTables.Longest],
        1,
        16,
        .. new byte[LayoutTables.Longest],
    ];

    /// <summary>
    /// Adds the number who take each exit, except exit 0, to its count. It may overwrite the column of exits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Add<TBytes, T>(T* exits, T* end, int[] counters, int* counts)
        where TBytes : IBytes<T>
        where T : unmanaged
    {
        end = counters.Length - 1 > FewExits ? TBytes.Pack(exits, end) : end;
        fixed (byte* middle = &Halves[LayoutTables.Longest])
        {
            for (; exits < end; exits += ForAByte)
            {
                var stop = exits + ForAByte < end ? exits + ForAByte : end;
                for (var exit = 1; exit < counters.Length; exit += 2)
                {
                    T table = TBytes.Table(middle - exit);
                    T low = TBytes.Broadcast(15);
                    T firsts = default;
                    T seconds = default;
                    for (var next = exits; next < stop; )
                    {
                        var both = Two<TBytes, T>(table, next);
                        if (next + ForAHalf <= stop)
                        {
                            both = TBytes.Add(
                                TBytes.Add(both, Two<TBytes, T>(table, next + 2)),
                                TBytes.Add(Two<TBytes, T>(table, next + 4), Two<TBytes, T>(table, next + 6))
                            );
                            next += ForAHalf - 2;
                        }

                        next += 2;
                        firsts = TBytes.Add(firsts, TBytes.And(both, low));
                        seconds = TBytes.Add(seconds, TBytes.Sixteenths(both));
                    }

                    // Nobody takes an exit past the last.
                    counts[counters[exit]] += TBytes.Sum(firsts);
                    counts[counters[Math.Min(exit + 1, counters.Length - 1)]] += TBytes.Sum(seconds);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Two<TBytes, T>(T table, T* exits)
        where TBytes : IBytes<T>
        where T : unmanaged => TBytes.Add(TBytes.LookUp(table, exits[0]), TBytes.LookUp(table, exits[1]));
}
