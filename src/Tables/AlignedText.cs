using System.Text.RegularExpressions;

namespace PdSim.Tables;

/// <summary>Splits text whose columns are lined up with spaces.</summary>
internal static partial class AlignedText
{
    /// <summary>The ways to find a line's cells: parted by two spaces or more, or by any.</summary>
    public static Regex[] CellPatterns => [Phrase(), Word()];

    /// <param name="text">The file.</param>
    /// <param name="firstLine">The number of its first line.</param>
    /// <param name="cell">One of <see cref="CellPatterns"/>.</param>
    /// <param name="range">The cells to keep.</param>
    /// <param name="width">How many cells the header has, if that is known, so that a sentence can stay whole.</param>
    public static CellGrid Split(string text, int firstLine, Regex cell, CellRange range, int? width = null)
    {
        var grid = new CellGrid(CellGrid.Spaces, range.FirstColumn);
        var cells = new List<Range>();
        var row = -1;
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            if (++row > range.LastRow)
            {
                break;
            }

            if (row < range.FirstRow)
            {
                continue;
            }

            cells.Clear();
            foreach (var match in cell.EnumerateMatches(line))
            {
                cells.Add(match.Index..(match.Index + match.Length));
            }

            if (width is not null && (cells.Count != width || Footnotes.IsMarked(line.Trim())) && IsProse(line))
            {
                cells = [Range.All];
            }

            for (var column = range.FirstColumn; column < range.EndColumn(cells.Count); column++)
            {
                grid.Add(line[cells[column]].Trim('"'));
            }

            grid.EndRow(firstLine + row);
        }

        return grid;
    }

    private static bool IsProse(ReadOnlySpan<char> line) => Letters().Count(line) * 2 > Word().Count(line);

    [GeneratedRegex(
        """
            "[^"]*"|\S+(?: \S+)*
            """
    )]
    private static partial Regex Phrase();

    [GeneratedRegex(
        """
            "[^"]*"|\S+
            """
    )]
    private static partial Regex Word();

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Letters();
}
