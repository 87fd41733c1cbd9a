using System.Text.RegularExpressions;
using PdSim.Documents;
using PdSim.Reports.Charts;
using PdSim.Reports.Writers;

namespace PdSim.Reports.Folder;

/// <summary>Turns a page into its files, in memory.</summary>
internal static partial class PageFiles
{
    public const string Report = "report.html";
    public const string Workbook = "results.xlsx";
    public const string Word = "report.docx";

    private const string ChartFolder = "charts/";

    public static bool IsDrawn(string path) =>
        path is Report or Workbook or Word
        || path.StartsWith(ChartFolder, StringComparison.Ordinal)
        || (path.EndsWith(".csv", StringComparison.Ordinal) && !path.Contains('/'));

    public static List<OutputFile> Of(Page page, string? command, Action<string> warn, CancellationToken cancellation)
    {
        var sections = SectionsOf(page);
        var blocks = sections.SelectMany(section => section.Blocks).ToList();

        // Loading the workbook library takes about as long as drawing the charts.
        var workbook = Task.Run(
            () => ResultsWorkbook.Write(page, blocks.OfType<ReportTable>(), cancellation),
            cancellation
        );
        var files = page
            .Data.Select(data => new OutputFile(data.Name + ".csv", CsvFile.Write(data, cancellation)))
            .ToList();
        var pictures = new Dictionary<Chart, Picture>(ReferenceEqualityComparer.Instance);
        var names = new HashSet<string>();
        foreach (var chart in blocks.OfType<Chart>())
        {
            cancellation.ThrowIfCancellationRequested();
            var picture = Picture.Of(chart);
            pictures[chart] = picture;
            var name = ChartFolder + FileName(chart.Name, names);
            files.AddRange(new(name + ".svg", picture.Svg), new(name + ".png", picture.Png));
        }

        var undrawable = pictures.Values.SelectMany(picture => picture.Undrawable).Distinct().ToList();
        if (undrawable.Count > 0)
        {
            warn(
                $"the PNG charts show boxes for {PlainText.List(undrawable)}, which no font here can draw. "
                    + "The SVG charts and report.html keep the text; or install a font that has them, "
                    + "and run pdsim report."
            );
        }

        files.Add(new(Workbook, workbook.WaitAsync(cancellation).GetAwaiter().GetResult()));
        files.Add(new(Report, HtmlPage.Write(page, sections, pictures, command)));
        if (page.HasWord)
        {
            files.Add(new(Word, WordDocument.Write(page, sections, pictures)));
        }

        return files;
    }

    public static byte[] WordOf(Page page)
    {
        var sections = SectionsOf(page);
        var pictures = sections
            .SelectMany(section => section.Blocks)
            .OfType<Chart>()
            .ToDictionary<Chart, Chart, Picture>(chart => chart, Picture.Of, ReferenceEqualityComparer.Instance);
        return WordDocument.Write(page, sections, pictures);
    }

    public static List<Section> SectionsOf(Page page) =>
        [
            .. page
                .Sections.Prepend(new(page.ResultsHeading, page.Results))
                .Select(section => section with { Blocks = section.Blocks.Where(HasContent).ToList() })
                .Where(section => section.Blocks.Any()),
        ];

    public static bool HasContent(Block block) =>
        block switch
        {
            ReportTable table => table.Rows.Count > 0,
            XyChart chart => chart.Series.Any(series =>
                series.Mark != Mark.Guide && series.Y.Any(value => value is not null)
            ),
            BarChart chart => chart.Series.Any(series => series.Values.Any(value => value is not null)),
            _ => true,
        };

    private static string FileName(string wanted, HashSet<string> taken)
    {
        var safe = NotForFileNames().Replace(wanted.ToLowerInvariant(), "-");
        var stem = safe[..Math.Min(safe.Length, 60)].Trim('-');
        var name = stem;
        for (var copy = 2; !taken.Add(name); copy++)
        {
            name = $"{stem}-{copy}";
        }

        return name;
    }

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex NotForFileNames();
}
