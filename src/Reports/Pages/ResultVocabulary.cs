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

    private readonly HashSet<string> secrets =
    [
        .. result.Model.Parameters.Where(parameter => parameter.Confidential).Select(parameter => parameter.Name),
    ];

    public ModelSummary Model => result.Model;

    public string Reference => result.Reference;

    public IReadOnlyList<string> Scenarios => result.Options.Scenarios;

    public IReadOnlyList<double> Thresholds => result.Options.Thresholds;

    public YearRange? Years => result.Options.Years;

    public Unit Money { get; } = Unit.Money(result.Model.Currency);

    public bool HasCosts => Model.Categories.Any(category => category.StartsWith("cost.", StringComparison.Ordinal));

    public bool HasQalys => Model.Categories.Any(category => category.StartsWith("qaly.", StringComparison.Ordinal));

    /// <summary>Whether the scenarios are options, whose costs can be weighed against their QALYs.</summary>
    public bool IsEconomic => HasCosts && HasQalys && Model.Headline is null;

    /// <summary>What the result leaves out; null unless it is redacted.</summary>
    public Redaction? Redacted => (result as AppraiseResult)?.Redacted;

    /// <summary>Whether every ICER, net benefit and choice is redacted.</summary>
    public bool HidesDecision => Redacted?.Decision == true;

    public string ReferenceLabel => Label(Reference);

    /// <summary>The measures that a finding speaks of, and by which cases and subgroups are compared.</summary>
    public IReadOnlyList<string> KeyMeasures => Model.Headline ?? [.. MainMeasures().Take(2)];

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

    /// <summary>Whether the population is one person, so that its totals are per person.</summary>
    public bool IsCohort => Model.Population is { Baseline: 1, Entrants: 0 };

    public string PerPerson => IsCohort ? "per person " : "";

    /// <summary>To three digits, so that 1,565 weeks are 30 years.</summary>
    public static string Duration(double years)
    {
        var rounded = Math.Round(years, Unit.Decimals(years, 3));
        return $"{rounded:#,0.######} {(rounded == 1 ? "year" : "years")}";
    }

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

    /// <summary>What readers are to see for a name of the model's: its label, or else the name itself.</summary>
    public string Label(string name) => Model.Labels?.GetValueOrDefault(name) ?? Derived(name) ?? name;

    /// <summary>A parameter's label, marked if its value is a secret.</summary>
    public string Parameter(string name) => Label(name) + (secrets.Contains(name) ? " (confidential)" : "");

    /// <summary>The labels of several names, as a list in a sentence.</summary>
    public string Labels(IEnumerable<string> names, int most = 8) => PlainText.List(names.Select(Label), most);

    /// <summary>A category of costs or QALYs, where it is plain which of the two it is.</summary>
    public string Category(string measure) => HasLabel(measure) ? Label(measure) : measure[5..];

    /// <summary>A measure as words, for a chart.</summary>
    public string Spaced(string name) =>
        HasLabel(name) ? Name(name) : Name(name).Replace('_', ' ').Replace("qaly", "QALY", StringComparison.Ordinal);

    public string Title(string name) => Capital(Spaced(name));

    public string Describe(IReadOnlyDictionary<string, string> keys) =>
        string.Join(
            ", ",
            keys.Select(key =>
                key.Key switch
                {
                    "sex" => Label(key.Value),
                    "entry_age" => $"entry age {key.Value}",
                    _ => $"{Label(key.Key)} {key.Value}",
                }
            )
        );

    public bool Hides(string measure) => Redacted?.Measures.Contains(measure) == true;

    /// <summary>A measure's figure in its unit, or a blackout.</summary>
    public Cell Cell(string measure, double? value) =>
        Hides(measure) ? Documents.Cell.Redacted : UnitOf(measure).Cell(value);

    /// <summary>A figure that follows from both costs and QALYs, or a blackout.</summary>
    public Cell DecisionCell(Unit unit, double? value) => HidesDecision ? Documents.Cell.Redacted : unit.Cell(value);

    /// <summary>
    /// A scenario's place in the palette. Each of <see cref="Charted"/> gets a different one, even a late reference.
    /// </summary>
    public int Colour(string scenario) => Math.Min(places[scenario], MostSeries - 1);

    public string Threshold(string key) => Money.Format(Amount(key));

    public MeasureKind? KindOf(string measure) => Model.Measures.TryGetValue(measure, out var kind) ? kind : null;

    public IEnumerable<string> Measures(params MeasureKind[] kinds) =>
        Model.Measures.Where(measure => kinds.Contains(measure.Value)).Select(measure => measure.Key);

    public Unit UnitOf(string measure) =>
        measure is "net_benefit" or "icer"
        || KindOf(measure) == MeasureKind.Cost
        || Model.MoneyOutcomes?.Contains(measure) == true
            ? Money
            : Unit.Number;

    /// <summary>A measure in a sentence. With no label its name stays as written, since options take it.</summary>
    public string Name(string measure) =>
        measure switch
        {
            _ when HasLabel(measure) => MidSentence(Label(measure)),
            "qaly" => "QALYs",
            "life_years" => "life-years",
            "net_benefit" => "net benefit",
            "icer" => "ICER",
            _ => measure,
        };

    public string Header(string measure) =>
        HasLabel(measure) ? Label(measure)
        : measure is "cost" or "life_years" or "net_benefit" ? Capital(Name(measure))
        : Name(measure);

    public Cell Icer(double? icer) => icer is null ? "" : Money.Cell(icer);

    /// <summary>The measures that a summary shows, under their headings, each with its label.</summary>
    public IEnumerable<(string Heading, List<(string Measure, string Label)> Measures)> Groups()
    {
        List<(string, string)> Amounts(MeasureKind kind, string total, string usual)
        {
            var label = HasLabel(total) ? Label(total) : usual;
            var categories = Measures(kind).Where(measure => measure != total).ToList();
            return categories.Count == 0 ? []
                : categories is [var only] && Model.Categories.Contains(only) ? [(total, label)]
                :
                [
                    .. categories.Select(category =>
                        (category, Category(category) + (Model.Categories.Contains(category) ? "" : " (not counted)"))
                    ),
                    (total, label),
                ];
        }

        List<(string, string)> Named(params MeasureKind[] kinds) =>
            [
                .. Measures(kinds)
                    .Where(measure => measure != "entrants" || Model.Population.Entrants > 0)
                    .Select(measure => (measure, Label(measure))),
            ];

        yield return ("Costs", Amounts(MeasureKind.Cost, "cost", "Total cost"));
        yield return (
            HasQalys ? "QALYs and life-years" : "Time lived",
            [.. Amounts(MeasureKind.Qaly, "qaly", "Total QALYs"), ("life_years", Header("life_years"))]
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
    public List<string> MainMeasures() =>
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
            return new($"{Label(first)} vs {Label(second)}", first, second, pair.Value);
        }

        return
        [
            .. comparison.Select(entry => new Contrast<T>(
                pairs is null ? Label(entry.Key) : $"{Label(entry.Key)} vs {ReferenceLabel}",
                entry.Key,
                Reference,
                entry.Value
            )),
            .. pairs?.Select(Pair) ?? [],
        ];
    }

    // "Dementia onsets" loses its capital; "QALYs", "HbA1c" and "Alzheimer's" keep theirs.
    private static string MidSentence(string label) =>
        label.Split(' ')[0].Skip(1).All(letter => char.IsLower(letter) || letter == '-')
            ? char.ToLowerInvariant(label[0]) + label[1..]
            : label;

    private bool HasLabel(string name) => Label(name) != name;

    /// <summary>The label of a measure such as years.ill, made from that of what it measures.</summary>
    private string? Derived(string name) =>
        name.Split('.', 2) is [var kind and ("years" or "mean"), var of] && HasLabel(of)
            ? $"{(kind == "years" ? "Years in" : "Mean")} {Name(of)}"
            : null;
}
