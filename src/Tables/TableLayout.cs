namespace PdSim.Tables;

/// <summary>What is known of a table before its file is read.</summary>
/// <param name="Headers">Headers that should be there, which help to find the header row and the delimiter.</param>
internal sealed record TableLayout(IReadOnlyCollection<string> Headers)
{
    public CellRange Range { get; init; } = CellRange.Whole;

    /// <summary>Whether a key's values run across the header, so that a row of numbers may be the header.</summary>
    public bool IsWide { get; init; }
}
