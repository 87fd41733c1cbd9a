namespace PdSim.Engine.Markov.Kernel;

/// <summary>A vector that straddles two cache lines is slower to load and to store.</summary>
internal static unsafe class CacheLine
{
    /// <summary>The first start of a cache line in a buffer that has slack.</summary>
    public static byte* FirstIn(byte* buffer) => (byte*)(((nuint)buffer + 63) & ~(nuint)63);

    /// <summary>Where that is in an array. If the collector then moves it, only speed is lost.</summary>
    public static int OffsetIn(byte[] buffer)
    {
        fixed (byte* start = buffer)
        {
            return (int)(FirstIn(start) - start);
        }
    }
}
