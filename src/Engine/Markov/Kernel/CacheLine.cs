namespace PdSim.Engine.Markov.Kernel;

/// <summary>Aligns buffers, since a vector that straddles two cache lines is slower to load and to store.</summary>
internal static unsafe class CacheLine
{
    /// <summary>The first start of a cache line in a buffer that has 63 spare bytes.</summary>
    public static byte* FirstIn(byte* buffer) => (byte*)(((nuint)buffer + 63) & ~(nuint)63);

    /// <summary>
    /// The offset of an array's first cache line. If the garbage collector moves the array, only speed is lost.
    /// </summary>
    public static int OffsetIn(byte[] buffer)
    {
        fixed (byte* start = buffer)
        {
            return (int)(FirstIn(start) - start);
        }
    }
}
