namespace PdSim.Engine;

/// <summary>Some neighbours' columns: 5 bytes a person. Each runs on to the end of a block.</summary>
internal readonly ref struct Crowd(Segment segment, Plan plan, Span<int> people, Span<byte> classes)
{
    public Segment Segment { get; } = segment;

    public Plan Plan { get; } = plan;

    /// <summary>Each person's course times the number of profiles, plus their profile. The limit on memory keeps that below 2^27.</summary>
    public Span<int> People { get; } = people;

    /// <summary>For the vector kernel's sieve: a class of state in the low half, and a class of risk in the high half.</summary>
    public Span<byte> Classes { get; } = classes;
}

/// <summary>Draws people's traits and moves. The vector kernel and its scalar twin give the same counts, bit for bit.</summary>
internal interface IKernel
{
    /// <summary>Gives new people their traits, and puts them on the first course of their way in.</summary>
    /// <param name="moment">The lottery of any of the traits, but for its key.</param>
    /// <param name="keys">Each trait's key.</param>
    void Make(Crowd crowd, Lottery moment, ulong[] keys, byte[] classOfProfile);

    /// <summary>Takes everyone through a passage, counts their moves, and leaves them ready for the next cycle.</summary>
    /// <param name="keys">Each stage's key.</param>
    void Pass(Crowd crowd, OddsRow row, Lottery moment, ulong[] keys, Span<int> counts);
}
