using PdSim.Documents;
using PdSim.Reports.Data;

namespace PdSim.Reports.Pages;

internal static class OneWayPage
{
    private const int MostBars = 20;
    private const int MostTornadoes = 12;

    public static AnalysisParts Of(OneWayResult result, ResultVocabulary terms) =>
        new(
            $"One-way analysis of {PlainText.Count(result.Parameters.Count, "parameter")}",
            Finding(result, terms),
            Results(result, terms),
            [new("Tornado diagrams", Charts(result, terms))],
            CaseFiles.Of(result, terms)
        );

    public static IEnumerable<Block> Charts(OneWayResult result, ResultVocabulary terms) =>
        result.Tornadoes.Take(MostTornadoes).Select(tornado => Chart(result, terms, tornado));

    private static double? Swing(TornadoBar bar) => bar.AtHigh - bar.AtLow is { } change ? Math.Abs(change) : null;

    // Three digits keep a label short, unless they would misstate a narrow range, as "1 to 1" does.
    private static string Range(OneWayParameter ends)
    {
        var low = ends.Low.Value!.Value;
        var high = ends.High.Value!.Value;
        string Brief(double value) =>
            Unit.Exact.Format(
                Math.Round(value, Math.Max(Unit.Decimals(Math.Abs(value), 3), Unit.Decimals(Math.Abs(high - low), 2)))
            );
        return $"{Brief(low)} to {Brief(high)}";
    }

    private static string Quantity(OneWayResult result, ResultVocabulary terms, Tornado tornado) =>
        tornado switch
        {
            { Measure: "net_benefit", Incremental: true } =>
                $"net benefit of {terms.Label(tornado.Scenario)} against {terms.ReferenceLabel} at "
                    + $"{terms.Money.Format(result.Options.Thresholds[0])} per QALY",
            { Measure: "net_benefit" } => $"net benefit of {terms.Label(tornado.Scenario)} at "
                + $"{terms.Money.Format(result.Options.Thresholds[0])} per QALY",
            { Measure: "icer" } => $"ICER of {terms.Label(tornado.Scenario)} against {terms.ReferenceLabel}",
            { Incremental: true } => $"difference in {terms.Name(tornado.Measure)} of {terms.Label(tornado.Scenario)} "
                + $"from {terms.ReferenceLabel}",
            _ => $"{terms.Name(tornado.Measure)} of {terms.Label(tornado.Scenario)}",
        };

    public static string Finding(OneWayResult result, ResultVocabulary terms)
    {
        var widest = result
            .Tornadoes.Where(tornado => tornado.Measure == result.Tornadoes[0].Measure)
            .SelectMany(tornado => tornado.Bars.Select(bar => (Tornado: tornado, Bar: bar)))
            .Where(entry => Swing(entry.Bar) > 0)
            .OrderByDescending(entry => Swing(entry.Bar))
            .FirstOrDefault();
        var unit = terms.UnitOf(widest.Tornado?.Measure ?? "");
        var most = widest.Tornado is null
            ? "No parameter gives a swing that can be measured."
            : $"The input that matters most is {terms.Label(widest.Bar.Parameter)}: over its range, the "
                + $"{Quantity(result, terms, widest.Tornado)} goes from {unit.Format(widest.Bar.AtLow)} to "
                + $"{unit.Format(widest.Bar.AtHigh)}.";
        if (!terms.IsEconomic || result.Base.Comparison.Count == 0)
        {
            return most;
        }

        var threshold = result.Base.Best.Keys.First();
        var best = Decision.Choice(terms, result.Base, threshold);
        var leftOut = result
            .Model.Parameters.Where(parameter =>
                !parameter.Idle && (parameter.Distribution is not (null or "fixed") || parameter.Low is not null)
            )
            .Select(parameter => parameter.Name)
            .Except(result.Parameters.Keys)
            .ToList();
        var changing = result
            .Parameters.Where(entry =>
                Decision.Choice(terms, entry.Value.Low, threshold) != best
                || Decision.Choice(terms, entry.Value.High, threshold) != best
            )
            .Select(entry => entry.Key)
            .ToList();
        return $"{most} At {terms.Threshold(threshold)} per QALY the best choice is {best}, "
            + (
                changing.Count > 0 ? $"but that changes within the range of {terms.Labels(changing, 5)}."
                : leftOut.Count == 0 ? "at both ends of every range."
                : "at both ends of the ranges that were tried."
            )
            + (leftOut.Count == 0 ? "" : $" Uncertain, but not varied: {terms.Labels(leftOut, 5)}.");
    }

    private static IEnumerable<ReportTable> Results(OneWayResult result, ResultVocabulary terms)
    {
        if (terms.IsEconomic)
        {
            yield return RunPage.CostEffectiveness(
                terms,
                terms.Contrasts(result.Base.Comparison),
                $"With nothing varied, against {terms.ReferenceLabel}"
            );
        }

        foreach (var table in Swings(result, terms))
        {
            yield return table;
        }
    }

    /// <summary>The figures behind each tornado.</summary>
    public static IEnumerable<ReportTable> Swings(OneWayResult result, ResultVocabulary terms)
    {
        foreach (var tornado in result.Tornadoes.Take(MostTornadoes))
        {
            var unit = terms.UnitOf(tornado.Measure);
            Cell[] End(CaseResult end, double? value) =>
                tornado.Measure == "icer"
                    ? [terms.Icer(value), ResultVocabulary.Words(end.Comparison[tornado.Scenario].Verdict)]
                    : [unit.Cell(value)];
            var rows =
                from bar in tornado.Bars
                let ends = result.Parameters[bar.Parameter]
                select new Row([
                    terms.Parameter(bar.Parameter),
                    Unit.Exact.Cell(ends.Low.Value),
                    Unit.Exact.Cell(ends.High.Value),
                    .. End(ends.Low, bar.AtLow),
                    .. End(ends.High, bar.AtHigh),
                    unit.Cell(Swing(bar)),
                ]);
            var headers =
                tornado.Measure == "icer"
                    ? new[] { "At low", "Verdict at low", "At high", "Verdict at high" }
                    : ["At low", "At high"];
            var baseCase = tornado is { Measure: "icer", Base: null }
                ? ResultVocabulary.Words(result.Base.Comparison[tornado.Scenario].Verdict)
                : unit.Format(tornado.Base);
            yield return new(
                $"The {Quantity(result, terms, tornado)}",
                ["Parameter", "Low", "High", .. headers, "Swing"],
                [.. rows]
            )
            {
                Name = $"Swing {tornado.Measure} {tornado.Scenario}",
                Note =
                    $"With nothing varied: {baseCase}."
                    + (
                        tornado == result.Tornadoes[Math.Min(MostTornadoes, result.Tornadoes.Count) - 1]
                        && result.Tornadoes.Count > MostTornadoes
                            ? $" There are {result.Tornadoes.Count - MostTornadoes:N0} more such tables; "
                                + "--out and --json give them all."
                            : ""
                    ),
            };
        }
    }

    private static Block Chart(OneWayResult result, ResultVocabulary terms, Tornado tornado)
    {
        var quantity = Quantity(result, terms, tornado);
        var bars = tornado
            .Bars.Where(bar => bar.AtLow != tornado.Base || bar.AtHigh != tornado.Base)
            .Take(MostBars)
            .ToList();
        if (tornado.Base is not { } origin || bars.Count == 0)
        {
            return new Paragraph(
                bars.Count == 0
                    ? $"No parameter moves the {quantity}."
                    : $"The {quantity} is not defined with nothing varied, so it has no diagram."
            );
        }

        var shown =
            bars.Count < tornado.Bars.Count ? $" The widest {bars.Count} of {tornado.Bars.Count} are shown." : "";
        var missing = bars.Any(bar => Swing(bar) is null) ? " A bar is missing where the figure is not defined." : "";
        var unit = terms.UnitOf(tornado.Measure);
        return new BarChart(
            $"tornado-{tornado.Measure}-{tornado.Scenario}",
            $"How each parameter alone moves the {quantity} from {unit.Format(origin)}.{shown}{missing}",
            new(ResultVocabulary.Capital(quantity), unit),
            [.. bars.Select(bar => $"{terms.Parameter(bar.Parameter)} ({Range(result.Parameters[bar.Parameter])})")],
            [
                new("At its low value", [.. bars.Select(bar => bar.AtLow)]) { Colour = 0 },
                new("At its high value", [.. bars.Select(bar => bar.AtHigh)]) { Colour = 4 },
            ]
        )
        {
            Origin = origin,
            Style = BarStyle.Overlaid,
        };
    }
}
