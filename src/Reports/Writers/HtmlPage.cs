using System.Net;
using System.Text;
using PdSim.Documents;
using PdSim.Reports.Charts;

namespace PdSim.Reports.Writers;

/// <summary>Writes a page as one file with no script, which can load nothing from anywhere.</summary>
internal sealed class HtmlPage
{
    /// <summary>How many digits fit across a printed page, and how many rows down it.</summary>
    private const int PaperWidth = 108;
    private const int PaperRows = 45;

    private readonly StringBuilder html = new();
    private int tables;
    private int figures;

    public static byte[] Write(
        Page page,
        IReadOnlyList<Section> sections,
        IReadOnlyDictionary<Chart, Picture> pictures,
        string? command
    )
    {
        var writer = new HtmlPage();
        writer.Opening(
            page,
            [.. sections.Select(section => section.Heading), .. command is null ? [] : new[] { Repeat }]
        );
        foreach (var (index, section) in sections.Index())
        {
            writer.Section(index + 1, section, pictures);
        }

        if (command is not null)
        {
            writer.Line($"<section id=\"part-{sections.Count + 1}\"><h2>{Repeat}</h2>");
            writer.Line(
                "<p>The folder of this report holds a copy of every input. From inside it, "
                    + $"run:</p><pre>{Text(command)}</pre></section>"
            );
        }

        writer.Line("</main></body></html>");
        return Encoding.UTF8.GetBytes(writer.html.ToString());
    }

    private static string Repeat => "Repeating this analysis";

    private static string Text(string text) => WebUtility.HtmlEncode(PlainText.Of(text));

    // Words wrap and numbers do not. Letters are narrower than digits, except in a bold header.
    private static int LeastWidth(string header, List<Row> rows, int column)
    {
        static int Word(string text) => Math.Min(30, text.Split(' ').Max(word => word.Length));
        var cells = rows.Where(row => !row.IsHeading && column < row.Cells.Count).Select(row => row.Cells[column]);
        return 2
            + cells
                .Select(cell => cell.Unit is null ? Word(cell.Text) * 5 / 6 : cell.Text.Length)
                .Append(Word(header) * 7 / 6)
                .Max();
    }

    private void Line(string markup) => html.Append(markup).Append('\n');

    private void Opening(Page page, IReadOnlyList<string> headings)
    {
        using var style = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream("report.css")!);
        Line(
            $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{Text(page.Title)}</title>
            <style>
            {style.ReadToEnd()}</style></head><body><header>
            <h1>{Text(page.Title)}</h1>
            <p class="finding">{Text(page.Finding)}</p>
            """
        );
        Line(string.Concat(page.Notes.Select(note => $"<p>{Text(note)}</p>")));
        if (page.Warnings.Count > 0)
        {
            var items = page.Warnings.Select(warning => $"<li>{Text(warning)}</li>");
            Line($"<ul class=\"warnings\" aria-label=\"Warnings\">{string.Concat(items)}</ul>");
        }

        Line(string.Concat(page.Method.Select(line => $"<p class=\"method\">{Text(line)}</p>")));
        var links = headings.Select((heading, index) => $"<a href=\"#part-{index + 1}\">{Text(heading)}</a>");
        Line($"<nav>{string.Concat(links)}</nav></header><main>");
    }

    private void Section(int number, Section section, IReadOnlyDictionary<Chart, Picture> pictures)
    {
        Line($"<section id=\"part-{number}\"><h2>{Text(section.Heading)}</h2>");
        var amongCharts = false;
        foreach (var block in section.Blocks)
        {
            if (amongCharts != block is Chart)
            {
                amongCharts = !amongCharts;
                Line(amongCharts ? "<div class=\"charts\">" : "</div>");
            }

            switch (block)
            {
                case Chart chart:
                    Figure(chart, pictures[chart]);
                    break;
                case ReportTable table:
                    Table(table);
                    break;
                case Paragraph paragraph:
                    Line($"<p>{Text(paragraph.Text)}</p>");
                    break;
            }
        }

        Line(amongCharts ? "</div></section>" : "</section>");
    }

    private void Figure(Chart chart, Picture picture)
    {
        Line(
            $"<figure><img width=\"{picture.Width}\" height=\"{picture.Height}\" "
                + $"alt=\"{Text(chart.Caption)}\" "
                + $"src=\"data:image/svg+xml;base64,{Convert.ToBase64String(picture.Svg)}\">"
        );
        figures++;
        Line($"<figcaption><b>Figure {figures}.</b> {Text(chart.Caption)}</figcaption></figure>");
    }

    private void Table(ReportTable table)
    {
        var rows = table.Rows.Take(table.MostRowsShown).ToList();
        var parts = ColumnSplit
            .Of(table, [.. table.Headers.Select((header, column) => LeastWidth(header, rows, column))], PaperWidth)
            .ToList();
        var style = rows.Count * parts.Count <= PaperRows ? "listing whole" : "listing";
        tables++;
        Line($"<figure class=\"{style}\"><figcaption><b>Table {tables}.</b> {Text(table.Title)}</figcaption>");

        // A screen scrolls a wide table. Paper would cut it off, so there it is in parts.
        Part(table, rows, [.. Enumerable.Range(0, table.Headers.Count)], parts.Count > 1 ? "scroll screen" : "scroll");
        foreach (var columns in parts.Count > 1 ? parts : [])
        {
            Part(table, rows, columns, "paper");
        }

        Line($"{(table.NoteOnPaper is { Length: > 0 } note ? $"<p class=\"note\">{Text(note)}</p>" : "")}</figure>");
    }

    private void Part(ReportTable table, List<Row> rows, List<int> columns, string style)
    {
        var numeric = columns.Where(table.IsNumeric).ToHashSet();
        string Style(int column, string text) =>
            numeric.Contains(column) ? "number"
            : text.Length > (text.Contains(' ') ? 30 : 45) ? "long"
            : "short";

        string Header(int column)
        {
            var alignment = numeric.Contains(column) ? " class=\"number\"" : "";
            return $"<th scope=\"col\"{alignment}>{Text(table.Headers[column])}</th>";
        }

        string Datum(int column, string text) =>
            $"<td class=\"{Style(column, text)}\"{(text == Cell.Blackout ? " aria-label=\"redacted\"" : "")}>"
            + $"{Text(text)}</td>";

        Line($"<div class=\"{style}\" tabindex=\"0\"><table>");
        Line($"<thead><tr>{string.Concat(columns.Select(Header))}</tr></thead><tbody>");
        foreach (var row in rows)
        {
            var cells = columns
                .Where(column => column < row.Cells.Count)
                .Select(column => Datum(column, row.Cells[column].Text));
            Line(
                row.IsHeading
                    ? $"<tr class=\"heading\"><th colspan=\"{columns.Count}\">{Text(row.Cells[0].Text)}</th></tr>"
                    : $"<tr>{string.Concat(cells)}</tr>"
            );
        }

        Line("</tbody></table></div>");
    }
}
