using System.Runtime.InteropServices;

namespace PdSim.Engine;

/// <summary>Some neighbours, and the memory in which a kernel keeps their columns. Each column runs on to the end of a block.</summary>
internal readonly ref struct Crowd(Segment segment, Span<byte> memory)
{
    public const int BytesForAPerson = 5;

    private readonly Span<byte> memory = memory;

    public Segment Segment { get; } = segment;

    /// <param name="bytesBefore">What a person takes in the earlier columns.</param>
    public Span<T> Column<T>(int bytesBefore)
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(memory[(bytesBefore * Segment.Slots)..])[..Segment.Slots];
}

/// <summary>Draws the traits and moves of one plan's people. Every kernel gives the counts of <see cref="ScalarKernel"/>, bit for bit.</summary>
internal interface IKernel
{
    /// <summary>Gives new people their traits, and puts them on the first course of their way in.</summary>
    /// <param name="moment">The lottery of any of the traits, but for its key.</param>
    /// <param name="keys">Each trait's key.</param>
    /// <param name="made">Counts them by kind.</param>
    void Make(Crowd crowd, Lottery moment, ulong[] keys, Span<int> made);

    /// <summary>Takes everyone through a passage, counts their moves, and leaves them ready for the next cycle.</summary>
    /// <param name="keys">Each stage's key.</param>
    void Pass(Crowd crowd, OddsRow row, Lottery moment, ulong[] keys, Span<int> counts);
}
