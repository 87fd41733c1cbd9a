using System.Runtime.InteropServices;
using PdSim.Engine.Markov.Kernel;

namespace PdSim.Engine.Markov.Individuals;

/// <summary>
/// Segments of one cohort that go through a step together, and the memory in which a kernel keeps their columns.
/// </summary>
/// <remarks>
/// It is one segment, or several that fit in one run: a small sample has many of a single block, which would cost more
/// to start than to move.
/// </remarks>
internal readonly ref struct PersonBatch
{
    public const int BytesForAPerson = 5;

    private readonly Span<byte> memory;
    private readonly int columnLength;
    private readonly int firstSlot;

    public PersonBatch(ReadOnlySpan<Segment> segments, Span<byte> memory)
        : this(segments, memory, SlotsIn(segments), 0) { }

    private PersonBatch(ReadOnlySpan<Segment> segments, Span<byte> memory, int columnLength, int firstSlot)
    {
        Segments = segments;
        this.memory = memory;
        this.columnLength = columnLength;
        this.firstSlot = firstSlot;
        Slots = SlotsIn(segments);
    }

    /// <summary>In order of entry. Each begins a block.</summary>
    public ReadOnlySpan<Segment> Segments { get; }

    public int Slots { get; }

    /// <summary>How many of these segments make the next batch.</summary>
    public static int Next(ReadOnlySpan<Segment> segments)
    {
        var count = 1;
        var slots = segments[0].Slots;
        while (count < segments.Length && (slots += segments[count].Slots) <= WideRandomStream.RunPeople)
        {
            count++;
        }

        return count;
    }

    /// <summary>Some of its segments, in the same memory.</summary>
    public PersonBatch Slice(int first, int count) =>
        new(Segments.Slice(first, count), memory, columnLength, firstSlot + SlotsIn(Segments[..first]));

    /// <param name="bytesBefore">What a person takes in the earlier columns.</param>
    public Span<T> Column<T>(int bytesBefore)
        where T : unmanaged =>
        MemoryMarshal.Cast<byte, T>(memory[(bytesBefore * columnLength)..]).Slice(firstSlot, Slots);

    /// <summary>How many of its segments have had their first tick by a cycle.</summary>
    public int BegunBy(int cycle)
    {
        var count = 0;
        while (count < Segments.Length && Segments[count].FirstTick <= cycle)
        {
            count++;
        }

        return count;
    }

    /// <summary>Clears a column's slots after each segment's last person.</summary>
    public void ClearSpareSlots(Span<byte> column)
    {
        foreach (var segment in Segments)
        {
            column[segment.People..segment.Slots].Clear();
            column = column[segment.Slots..];
        }
    }

    private static int SlotsIn(ReadOnlySpan<Segment> segments)
    {
        var slots = 0;
        foreach (var segment in segments)
        {
            slots += segment.Slots;
        }

        return slots;
    }
}
