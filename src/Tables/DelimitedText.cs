using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace PdSim.Tables;

/// <summary>Splits CSV and its relatives into cells.</summary>
internal static class DelimitedText
{
    private const string Delimiters = ",;\t|";
    private const int SampleLength = 64 * 1024;

    public static CellGrid Read(string name, string text, int firstLine, TableLayout layout)
    {
        // Excel's own way to name the delimiter is a first line such as "sep=;".
        if (
            text.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            && text.Length > 5
            && text[5] is '\r' or '\n'
            && Delimiters.Contains(text[4])
        )
        {
            var rest = text[5..].StartsWith("\r\n", StringComparison.Ordinal) ? text[7..] : text[6..];
            return Split(name, rest, firstLine + 1, text[4], layout.Range, sampling: false);
        }

        var sample = text[..Math.Min(text.Length, SampleLength)];
        var (delimiter, fit) = Delimiters
            .Where(sample.Contains)
            .DefaultIfEmpty(',')
            .Select(each => (each, Fit(Split(name, sample, firstLine, each, CellRange.Whole, sampling: true), layout)))
            .MaxBy(candidate => candidate.Item2);
        return Aligned(sample, fit, layout) is var (cell, width)
            ? AlignedText.Split(text, firstLine, cell, layout.Range, width)
            : Split(name, text, firstLine, delimiter, layout.Range, sampling: false);
    }

    // Spaces part the cells only where no delimiter does as well, since labels and single columns hold spaces too.
    private static (Regex Cell, int Width)? Aligned(
        string sample,
        (int Found, int RowsAsWide, int Width) delimited,
        TableLayout layout
    )
    {
        if (!sample.Contains(' ') || (delimited.Found > 0 && delimited.RowsAsWide > 0))
        {
            return null;
        }

        var top = CellRange.Whole with { LastRow = HeaderRow.RowsSearched };
        var (cell, fit) = AlignedText
            .CellPatterns.Select(pattern => (pattern, Fit(AlignedText.Split(sample, 1, pattern, top), layout)))
            .MaxBy(candidate => (candidate.Item2.Found, candidate.Item2.RowsAsWide));
        var isBetter =
            fit.RowsAsWide > Math.Max(1, delimited.RowsAsWide)
            && (fit.Found > delimited.Found || (fit.Found == delimited.Found && sample.Contains("  ")));
        return isBetter ? (cell, fit.Width) : null;
    }

    private static (int Found, int RowsAsWide, int Width) Fit(CellGrid grid, TableLayout layout)
    {
        if (grid.Rows == 0)
        {
            return default;
        }

        var header = HeaderRow.Find(grid, layout);
        var width = grid.Width(header);
        var cells = grid.Filled(header);

        // Split at their decimal commas, the rows of a semicolon file can be of one width too; but then no row is all
        // words.
        var plausible = width > 1 && !cells.Any(cell => cell.AsSpan().ContainsAny(';', '\t'));
        return (
            HeaderRow.Matches(cells, layout.Headers),
            plausible ? Enumerable.Range(header, grid.Rows - header).Count(row => grid.Width(row) == width) : 0,
            width
        );
    }

    private static CellGrid Split(
        string name,
        string text,
        int firstLine,
        char delimiter,
        CellRange range,
        bool sampling
    )
    {
        var line = firstLine;
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter.ToString(),
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = delimiter == '\t' ? [' '] : [' ', '\t'],
            ExceptionMessagesContainRawData = false,
            BadDataFound = bad =>
            {
                // A quote inside a bare cell, as in 5" tall, is only a character.
                if (!sampling && bad.Field.AsSpan().TrimStart() is ['"', ..])
                {
                    throw new TableException(
                        name,
                        line,
                        0,
                        "a quoted cell is not closed, or has text after its closing quote; "
                            + "write a quote inside a cell as two quotes"
                    );
                }
            },
        };

        var grid = new CellGrid(delimiter, range.FirstColumn);
        using var parser = new CsvParser(new StringReader(text), configuration);

        // Rows are counted as a spreadsheet shows them, where a quoted cell of several lines is in one row.
        for (
            var row = 0;
            row <= range.LastRow && (!sampling || grid.Rows < HeaderRow.RowsSearched) && parser.Read();
            row++
        )
        {
            var end = row < range.FirstRow ? 0 : range.EndColumn(parser.Count);
            for (var column = range.FirstColumn; column < end; column++)
            {
                grid.Add(parser[column]);
            }

            grid.EndRow(line);
            line = firstLine + parser.RawRow;
        }

        return grid;
    }
}
