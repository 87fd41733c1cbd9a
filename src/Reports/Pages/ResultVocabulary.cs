using System.Globalization;
using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>One scenario minus another, under the name that tables give it.</summary>
internal sealed record Contrast<T>(string Name, string Scenario, string Against, T Value);

/// <summary>The words, units and colours in which a result is shown, so that every table and chart agrees.</summary>
internal sealed class ResultVocabulary(StudyResult result)
{
    /// <summary>As many as there are colours.</summary>
    public const int MostSeries = 8;

    private readonly Dictionary<string, int> places = result
        .Options.Scenarios.Index()
        .ToDictionary(scenario => scenario.Item, scenario => scenario.Index);

    public ModelSummary Model => result.Model;

    public string Reference => result.Reference;

    public IReadOnlyList<string> Scenarios => result.Options.Scenarios;

    public YearRange? Years => result.Options.Years;

    public Unit Money { get; } = Unit.Money(result.Model.Currency);

    public bool HasCosts => Model.Categories.Any(category => category.StartsWith("cost.", StringComparison.Ordinal));

    public bool HasQalys => Model.Categories.Any(category => category.StartsWith("qaly.", StringComparison.Ordinal));

    /// <summary>Whether costs can be weighed against QALYs at all.</summary>
    public bool IsEconomic => HasCosts && HasQalys;

    /// <summary>What to speak of in a model that lacks costs or QALYs.</summary>
    public string MainMeasure =>
        HasCosts ? "cost"
        : HasQalys ? "qaly"
        : "life_years";

    /// <summary>The scenarios that a chart has room for.</summary>
    public IReadOnlyList<string> Charted =>
        [
            .. Scenarios
                .Where(scenario => scenario != Reference)
                .Take(MostSeries - 1)
                .Append(Reference)
                .OrderBy(scenario => places[scenario]),
        ];

    /// <summary>The end of a caption for a chart of <see cref="Charted"/>.</summary>
    public string ChartedNote =>
        Scenarios.Count > MostSeries ? $" Only {MostSeries} of the {Scenarios.Count:N0} scenarios are shown." : "";

    public string Period =>
        Years switch
        {
            null => $"Over {Duration(Model.Time.Cycles * Model.Time.CycleLength)}",
            _ => $"In {Window}",
        };

    /// <summary>
    /// The years that totals cover, if not all. With no calendar the first is 0, which a reader may not expect, so
    /// their cycles are named too.
    /// </summary>
    public string? Window
    {
        get
        {
            if (Years is not { } years)
            {
                return null;
            }

            static string Span(string noun, double from, double to) =>
                from == to ? $"{noun} {from}" : $"{noun}s {from}-{to}";
            var clock = result switch
            {
                RunResult run => run.Scenarios[Reference].ByCycle!["year"].Select(year => year!.Value),
                PsaResult psa => psa.Years,
                _ => [],
            };
            var cycles = clock
                .Index()
                .Where(cycle => years.Covers(cycle.Item))
                .Select(cycle => cycle.Index + 1)
                .ToList();
            if (Model.Time.Start != 0)
            {
                return years.From == years.To ? $"{years.From}" : $"{years.From}-{years.To}";
            }

            var gloss = cycles.Count > 0 ? Span("cycle", cycles[0], cycles[^1]) : "the baseline is year 0";
            return $"{Span("year", years.From, years.To)} ({gloss})";
        }
    }

    public Axis TimeAxis =>
        new(Model.Time.Start == 0 ? "Years from the start" : "Year", Unit.Plain)
        {
            Whole = Model.Time.Cycles * Model.Time.CycleLength >= 3,
        };

    public string PerCycle => Model.Time.CycleLength == 1 ? "a year" : "a cycle";

    public string PerPerson => Model.Population is { Baseline: 1, Entrants: 0 } ? "per person " : "";

    /// <summary>A name of the model's as words, for a chart.</summary>
    public static string Spaced(string name) =>
        Name(name).Replace('_', ' ').Replace("qaly", "QALY", StringComparison.Ordinal);

    public static string Label(string name) => Capital(Spaced(name));

    public static string Duration(double years) => $"{years:#,0.####} {(Math.Round(years, 4) == 1 ? "year" : "years")}";

    public static double Amount(string threshold) => double.Parse(threshold, CultureInfo.InvariantCulture);

    /// <summary>An enumeration's value as result.json writes it.</summary>
    public static string? Code(Enum? value) =>
        value is null ? null : System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static string Words(Verdict? verdict) =>
        verdict switch
        {
            Verdict.CostlierBetter => "costlier, better",
            Verdict.CheaperWorse => "cheaper, worse",
            _ => Code(verdict) ?? "",
        };

    public static string Capital(string text) => text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    public static string Describe(IReadOnlyDictionary<string, string> keys) =>
        string.Join(
            ", ",
            keys.Select(key =>
                key.Key == "sex"
                    ? key.Value
                    : $"{key.Key.Replace("entry_age", "entry age", StringComparison.Ordinal)} {key.Value}"
            )
        );

    /// <summary>
    /// A scenario's place in the palette. Each of <see cref="Charted"/> gets a different one, even a late reference.
    /// </summary>
    public int Colour(string scenario) => Math.Min(places[scenario], MostSeries - 1);

    public string Threshold(string key) => Money.Format(Amount(key));

    public MeasureKind? KindOf(string measure) => Model.Measures.TryGetValue(measure, out var kind) ? kind : null;

    public IEnumerable<string> Measures(params MeasureKind[] kinds) =>
        Model.Measures.Where(measure => kinds.Contains(measure.Value)).Select(measure => measure.Key);

    public Unit UnitOf(string measure) =>
        measure is "net_benefit" or "icer" || KindOf(measure) == MeasureKind.Cost ? Money : Unit.Number;

    /// <summary>A measure in a sentence. The model's own names stay as written, since options take them.</summary>
    public static string Name(string measure) =>
        measure switch
        {
            "qaly" => "QALYs",
            "life_years" => "life-years",
            "net_benefit" => "net benefit",
            "icer" => "ICER",
            _ => measure,
        };

    public static string Header(string measure) =>
        measure is "cost" or "life_years" or "net_benefit" ? Capital(Name(measure)) : Name(measure);

    public Cell Icer(double? icer) => icer is null ? "" : Money.Cell(icer);

    /// <summary>The measures that a summary shows, under their headings, each with its label.</summary>
    public IEnumerable<(string Heading, List<(string Measure, string Label)> Measures)> Groups()
    {
        List<(string, string)> Amounts(MeasureKind kind, string total, string label)
        {
            var categories = Measures(kind).Where(measure => measure != total).ToList();
            return categories.Count == 0 ? []
                : categories is [var only] && Model.Categories.Contains(only) ? [(total, label)]
                :
                [
                    .. categories.Select(category =>
                        (category, category[5..] + (Model.Categories.Contains(category) ? "" : " (not counted)"))
                    ),
                    (total, label),
                ];
        }

        List<(string, string)> Named(params MeasureKind[] kinds) =>
            [
                .. Measures(kinds)
                    .Where(measure => measure != "entrants" || Model.Population.Entrants > 0)
                    .Select(measure => (measure, measure)),
            ];

        yield return ("Costs", Amounts(MeasureKind.Cost, "cost", "Total cost"));
        yield return (
            HasQalys ? "QALYs and life-years" : "Time lived",
            [.. Amounts(MeasureKind.Qaly, "qaly", "Total QALYs"), ("life_years", "Life-years")]
        );
        yield return ("Outcomes", Named(MeasureKind.Outcome, MeasureKind.ComparisonOutcome));
        yield return ("Events", Named(MeasureKind.Event));
        yield return ("People at the end", Named(MeasureKind.HeadCount));
        yield return ("Means among the living at the end", Named(MeasureKind.Mean));
    }

    /// <summary>Rows for the measures that are present, under their headings.</summary>
    public List<Row> GroupedRows(Func<string, bool> present, Func<string, IEnumerable<Cell>> cells) =>
        [
            .. from headed in Groups()
            let rows = headed
                .Measures.Where(entry => present(entry.Measure))
                .Select(entry => new Row([entry.Label, .. cells(entry.Measure)]))
                .ToList()
            where rows.Count > 0
            from row in rows.Prepend(Row.Heading(headed.Heading))
            select row,
        ];

    /// <summary>The few measures that stand for a scenario when there are too many to show them all.</summary>
    public List<string> Headline() =>
        [
            .. HasCosts ? ["cost"] : Array.Empty<string>(),
            .. HasQalys ? ["qaly"] : Array.Empty<string>(),
            "life_years",
            .. Measures(MeasureKind.Outcome).Take(3),
        ];

    public List<Contrast<T>> Contrasts<T>(
        IReadOnlyDictionary<string, T> comparison,
        IReadOnlyDictionary<string, T>? pairs = null
    )
    {
        // A scenario's own name may hold a colon.
        Contrast<T> Pair(KeyValuePair<string, T> pair)
        {
            var first = Scenarios.First(scenario =>
                pair.Key.StartsWith(scenario + ":", StringComparison.Ordinal)
                && places.ContainsKey(pair.Key[(scenario.Length + 1)..])
            );
            var second = pair.Key[(first.Length + 1)..];
            return new($"{first} vs {second}", first, second, pair.Value);
        }

        return
        [
            .. comparison.Select(entry => new Contrast<T>(
                pairs is null ? entry.Key : $"{entry.Key} vs {Reference}",
                entry.Key,
                Reference,
                entry.Value
            )),
            .. pairs?.Select(Pair) ?? [],
        ];
    }
}
