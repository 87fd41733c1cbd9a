namespace PdSim.Tables;

/// <summary>
/// A file that cannot be read as a table. The message gives the cause and the fix, without the place.
/// </summary>
internal sealed class TableException(string file, int line, int column, string message) : Exception(message)
{
    public string File { get; } = file;

    /// <summary>From 1; 0 if unknown.</summary>
    public int Line { get; } = line;

    /// <summary>The cell's place in its row, from 1; 0 if unknown.</summary>
    public int Column { get; } = column;
}
