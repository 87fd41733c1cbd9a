using DocumentFormat.OpenXml;
using PdSim.Documents;
using Word = DocumentFormat.OpenXml.Wordprocessing;

namespace PdSim.Reports.Writers;

/// <summary>Sets a table in a Word document: no wider than the text, with its header repeated on each page.</summary>
internal static class WordTable
{
    // A digit of the table's font and a cell's margins, in twentieths of a point.
    private const int Letter = 90;
    private const int Padding = 170;
    private const int MostSlack = 700;

    private const int LongestWord = 24;
    private const int LongestLine = 70;
    private const int MostRowsKeptTogether = 20;

    /// <summary>The table, in parts if it is too wide, and then its note.</summary>
    public static IEnumerable<OpenXmlElement> Of(ReportTable table)
    {
        var rows = table.Rows.Take(table.MostRowsShown).ToList();
        var sizes = table.Headers.Select((header, column) => Measure(header, rows, column)).ToList();
        var parts = ColumnSplit.Of(table, sizes.ConvertAll(size => size.Least), WordDocument.TextWidth).ToList();
        foreach (var (index, columns) in parts.Index())
        {
            yield return Part(table, rows, columns, Widths(columns.ConvertAll(column => sizes[column])));

            // Word joins two tables that have no paragraph between them.
            yield return WordDocument.Styled("Note", index == parts.Count - 1 ? table.NoteOnPaper : "");
        }
    }

    private static (int Least, int Most) Measure(string header, List<Row> rows, int column)
    {
        static int LongestOf(string text) => Math.Min(LongestWord, text.Split(' ').Max(word => word.Length));
        var cells = rows.Where(row => !row.IsHeading && column < row.Cells.Count)
            .Select(row => row.Cells[column])
            .ToList();
        var least = cells
            .Select(cell => cell.Unit is null ? LongestOf(cell.Text) : cell.Text.Length)
            .Append(LongestOf(header))
            .Max();
        var most = cells.Select(cell => Math.Min(cell.Text.Length, LongestLine)).Append(least).Max();
        return (Padding + (Letter * least), Padding + (Letter * most));
    }

    // Room to spare goes first to text that would wrap, and then to all alike.
    private static List<int> Widths(List<(int Least, int Most)> sizes)
    {
        var spare = Math.Max(0, WordDocument.TextWidth - sizes.Sum(size => size.Least));
        var wanted = sizes.Sum(size => size.Most - size.Least);
        return sizes.ConvertAll(size =>
            wanted > spare
                ? size.Least + (int)((long)spare * (size.Most - size.Least) / wanted)
                : size.Most + Math.Min(MostSlack, (spare - wanted) / sizes.Count)
        );
    }

    private static Word.Table Part(ReportTable table, List<Row> rows, List<int> columns, List<int> widths)
    {
        var numeric = columns.Where(table.IsNumeric).ToHashSet();
        var header = new Word.TableRow(new Word.TableRowProperties(new Word.CantSplit(), new Word.TableHeader()));
        header.Append(
            columns.Select(column =>
                CellOf(
                    Line("TableHeading", table.Headers[column], numeric.Contains(column), keepNext: true),
                    new Word.Shading { Val = Word.ShadingPatternValues.Clear, Fill = "E4EAF0" },
                    new Word.TableCellVerticalAlignment { Val = Word.TableVerticalAlignmentValues.Bottom }
                )
            )
        );
        var part = new Word.Table(
            new Word.TableProperties(
                new Word.TableStyle { Val = "ReportTable" },
                new Word.TableWidth { Type = Word.TableWidthUnitValues.Dxa, Width = $"{widths.Sum()}" },
                new Word.TableLayout { Type = Word.TableLayoutValues.Fixed }
            ),
            new Word.TableGrid(widths.Select(width => new Word.GridColumn { Width = $"{width}" })),
            header
        );
        foreach (var row in rows)
        {
            string Text(int column) => column < row.Cells.Count ? row.Cells[column].Text : "";
            var keepNext = rows.Count <= MostRowsKeptTogether;
            var line = part.AppendChild(new Word.TableRow(new Word.TableRowProperties(new Word.CantSplit())));
            line.Append(
                row.IsHeading
                    ? [CellOf(WordDocument.Styled("TableHeading", Text(0)), new Word.GridSpan { Val = columns.Count })]
                    : columns.Select(column =>
                        CellOf(Line("TableText", Text(column), numeric.Contains(column), keepNext))
                    )
            );
        }

        return part;
    }

    private static Word.Paragraph Line(string style, string text, bool isNumber, bool keepNext)
    {
        var line = WordDocument.Styled(style, text);
        line.ParagraphProperties!.KeepNext = keepNext ? new() : null;
        line.ParagraphProperties.Justification = isNumber ? new() { Val = Word.JustificationValues.Right } : null;
        return line;
    }

    private static Word.TableCell CellOf(Word.Paragraph line, params OpenXmlElement[] properties) =>
        new(new Word.TableCellProperties(properties), line);
}
