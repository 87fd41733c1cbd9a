using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>Makes each table and chart of costs or QALYs say how they are discounted.</summary>
internal static class DiscountNote
{
    /// <summary>Follows the rates wherever an input that is changed may be one of them.</summary>
    public const string UnlessChanged = ", unless the rates are among the inputs changed";

    /// <param name="proviso">Follows the rates.</param>
    public static Block Add(Block block, ResultVocabulary terms, string proviso = "")
    {
        var rates = ResultPage.Discounting(terms.Model.Time) + proviso;
        return block switch
        {
            ReportTable table when IsPriced(table) && !Says(table.Title + table.Note) => table with
            {
                Note = $"{table.Note} {rates}{Exceptions(table, terms)}.".Trim(),
            },
            Chart chart when AxesOf(chart).Any(IsPriced) && !Says(chart.Caption) => chart with
            {
                Caption = $"{chart.Caption} {rates}.",
            },
            _ => block,
        };
    }

    /// <summary>For the tables and charts of cases, or of inputs that are varied.</summary>
    public static IEnumerable<Block> OfCases(IEnumerable<Block> blocks, ResultVocabulary terms) =>
        blocks.Select(block => Add(block, terms, UnlessChanged));

    private static bool Says(string text) => text.Contains("discounted") || text.Contains("discounting");

    private static string Exceptions(ReportTable table, ResultVocabulary terms) =>
        terms.Model.Time is not { CostDiscount: 0, QalyDiscount: 0 }
        && WordsOf(table).Any(text => text.Contains("ife-years") || text.EndsWith(" LYs", StringComparison.Ordinal))
            ? "; life-years and events are not"
            : "";

    private static IEnumerable<string> WordsOf(ReportTable table) =>
        [table.Title, .. table.Headers, .. table.Rows.Select(row => row.Cells[0].Text)];

    private static bool IsPriced(ReportTable table) =>
        WordsOf(table).Any(text => text.Contains("QALY"))
        || table.Rows.Any(row => row.Cells.Any(cell => cell.Unit?.Kind == UnitKind.Money));

    private static bool IsPriced(Axis axis) => axis.Unit.Kind == UnitKind.Money || axis.Title.Contains("QALY");

    private static Axis[] AxesOf(Chart chart) =>
        chart switch
        {
            XyChart lines => [lines.X, lines.Y],
            BarChart bars => [bars.Axis],
            _ => [],
        };
}
