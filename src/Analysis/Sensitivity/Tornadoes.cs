using PdSim.Analysis.Framing;
using PdSim.Documents;
using PdSim.Modeling.Parts;

namespace PdSim.Analysis.Sensitivity;

/// <summary>Ranks the parameters of a one-way analysis by how far they move each quantity.</summary>
internal sealed class Tornadoes
{
    private const string NetBenefit = "net_benefit";
    private const string Icer = "icer";

    private readonly AnalysisContext context;
    private readonly List<(string Scenario, string Measure, bool Incremental)> quantities = [];

    public Tornadoes(AnalysisContext context, IReadOnlyList<string> asked)
    {
        this.context = context;
        var counted = context
            .Model.Perspectives[context.Perspective]
            .Select(category => context.Model.Categories[category])
            .ToList();
        var usual =
            context.Measures.IsEconomic ? NetBenefit
            : counted.Count == 0 ? "life_years"
            : counted[0].IsCost ? Columns.Cost
            : Columns.Qaly;
        var comparators = context.Scenarios.Where(scenario => scenario != context.Reference).ToList();
        foreach (var measure in asked.Count > 0 ? asked.Select(name => name ?? "").Distinct() : [usual])
        {
            var weighs = measure is NetBenefit or Icer;
            if (weighs && !context.Measures.IsEconomic)
            {
                throw new InputException(
                    $"{measure} needs both costs and QALYs, and this perspective lacks one of them"
                );
            }

            var needsComparator =
                measure == Icer || (!weighs && context.Measures.Known(measure).Kind == MeasureKind.ComparisonOutcome);
            if (needsComparator && comparators.Count == 0)
            {
                throw new InputException($"{measure} compares scenarios, and only one is run");
            }

            if (!needsComparator && (!weighs || comparators.Count == 0))
            {
                quantities.Add((context.Reference, measure, false));
            }

            quantities.AddRange(comparators.Select(comparator => (comparator, measure, true)));
        }
    }

    public static double? Swing(TornadoBar bar) =>
        bar is { AtLow: { } low, AtHigh: { } high } ? Math.Abs(MeasureSet.Minus(high, low)) : null;

    public List<Tornado> Of(CaseResult unvaried, Dictionary<string, OneWayParameter> ends) =>
        quantities.ConvertAll(quantity =>
        {
            double? In(CaseResult result) =>
                quantity.Incremental
                    ? Of(result.Comparison[quantity.Scenario], quantity.Measure)
                    : Of(result.Scenarios[quantity.Scenario], quantity.Measure);

            return new Tornado
            {
                Scenario = quantity.Scenario,
                Measure = quantity.Measure,
                Incremental = quantity.Incremental,
                Base = In(unvaried),
                Bars =
                [
                    .. ends.Select(one => new TornadoBar
                        {
                            Parameter = one.Key,
                            AtLow = In(one.Value.Low),
                            AtHigh = In(one.Value.High),
                        })
                        .OrderByDescending(Swing),
                ],
            };
        });

    public IEnumerable<string> Warnings(CaseResult unvaried, Dictionary<string, OneWayParameter> ends)
    {
        foreach (
            var name in quantities
                .Select(quantity => quantity.Measure)
                .Distinct()
                .Where(name => name is NetBenefit or Icer && context.Measures.Find(name) is not null)
        )
        {
            yield return $"Here {name} is the one that PdSim works out from cost and qaly, "
                + "not the model's measure of that name. To rank by the model's, rename it.";
        }

        foreach (var (scenario, _, _) in quantities.Where(quantity => quantity.Measure == Icer))
        {
            var crossing = ends.Where(one =>
                    new[] { one.Value.Low, one.Value.High }.Any(end =>
                        end.Comparison[scenario].Verdict != unvaried.Comparison[scenario].Verdict
                    )
                )
                .Select(one => one.Key)
                .ToList();
            if (crossing.Count > 0)
            {
                yield return $"{scenario} moves to another quadrant of the plane within the range of "
                    + $"{PlainText.List(crossing)}, so the ICER's swing there is undefined or misleading. "
                    + "Rank by net benefit instead.";
            }
        }
    }

    private double? Of(Comparison comparison, string measure) =>
        measure switch
        {
            NetBenefit => comparison.NetBenefit[AnalysisContext.KeyOf(context.Thresholds[0])],
            Icer => comparison.Icer,
            _ => comparison.Differences.GetValueOrDefault(measure) ?? comparison.Outcomes.GetValueOrDefault(measure),
        };

    private double? Of(ScenarioResult scenario, string measure) =>
        measure == NetBenefit
            ? (context.Thresholds[0] * scenario.Totals[Columns.Qaly]) - scenario.Totals[Columns.Cost]
            : scenario.Totals.GetValueOrDefault(measure) ?? scenario.Final.GetValueOrDefault(measure);
}
