using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace PdSim.Tables;

/// <summary>Splits CSV and its relatives into cells.</summary>
internal static class DelimitedText
{
    private const string Delimiters = ",;\t|";
    private const int SampleLength = 64 * 1024;

    public static CellGrid Read(string name, string text, int firstLine, IReadOnlyCollection<string> expectedHeaders)
    {
        // Excel's own way to name the delimiter is a first line such as "sep=;".
        if (
            text.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            && text.Length > 5
            && text[5] is '\r' or '\n'
            && Delimiters.Contains(text[4])
        )
        {
            return Split(name, text[5..], firstLine, text[4], sampling: false);
        }

        var sample = text[..Math.Min(text.Length, SampleLength)];
        var candidates = Delimiters.Where(sample.Contains).ToList();
        var delimiter = candidates.Count switch
        {
            0 => ',',
            1 => candidates[0],
            _ => candidates.MaxBy(candidate =>
                Fit(Split(name, sample, firstLine, candidate, sampling: true), expectedHeaders)
            ),
        };
        return Split(name, text, firstLine, delimiter, sampling: false);
    }

    private static (int Found, int RowsAsWide, int Width) Fit(
        CellGrid grid,
        IReadOnlyCollection<string> expectedHeaders
    )
    {
        if (grid.Rows == 0)
        {
            return default;
        }

        var header = HeaderRow.Find(grid, expectedHeaders);
        var width = grid.Width(header);
        var cells = grid.Filled(header);

        // Split at their decimal commas, the rows of a semicolon file can be of one width too; but then no row is all
        // words.
        var plausible = width > 1 && !cells.Any(cell => cell.AsSpan().ContainsAny(';', '\t'));
        return (
            HeaderRow.Matches(cells, expectedHeaders),
            plausible ? Enumerable.Range(header, grid.Rows - header).Count(row => grid.Width(row) == width) : 0,
            width
        );
    }

    private static CellGrid Split(string name, string text, int firstLine, char delimiter, bool sampling)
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

        var grid = new CellGrid(delimiter);
        using var parser = new CsvParser(new StringReader(text), configuration);
        while ((!sampling || grid.Rows < HeaderRow.RowsSearched) && parser.Read())
        {
            for (var column = 0; column < parser.Count; column++)
            {
                grid.Add(parser[column]);
            }

            grid.EndRow(line);
            line = firstLine + parser.RawRow;
        }

        return grid;
    }
}
