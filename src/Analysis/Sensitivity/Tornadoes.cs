using PdSim.Documents;

namespace PdSim.Analysis;

/// <summary>Ranks the parameters of a one-way analysis by how far they move each quantity.</summary>
internal sealed class Tornadoes
{
    private const string NetBenefit = "net_benefit";
    private const string Icer = "icer";

    private readonly Setup setup;
    private readonly List<(string Scenario, string Measure, bool Incremental)> quantities = [];

    public Tornadoes(Setup setup, IReadOnlyList<string> asked)
    {
        this.setup = setup;
        var counted = setup.Model.Perspectives[setup.Perspective].Select(category => setup.Model.Categories[category]).ToList();
        var usual = setup.Measures.IsEconomic ? NetBenefit : counted.Count == 0 ? "life_years" : counted[0].IsCost ? Columns.Cost : Columns.Qaly;
        var rivals = setup.Scenarios.Where(scenario => scenario != setup.Reference).ToList();
        foreach (var measure in asked.Count > 0 ? asked.Select(name => name ?? "").Distinct() : [usual])
        {
            var weighs = measure is NetBenefit or Icer;
            if (weighs && !setup.Measures.IsEconomic)
            {
                throw new InputException($"{measure} needs both costs and QALYs, and this perspective lacks one of them");
            }

            var needsRival = measure == Icer || (!weighs && setup.Measures.Known(measure).Kind == MeasureKind.ComparisonOutcome);
            if (needsRival && rivals.Count == 0)
            {
                throw new InputException($"{measure} compares scenarios, and only one is run");
            }

            if (!needsRival && (!weighs || rivals.Count == 0))
            {
                quantities.Add((setup.Reference, measure, false));
            }

            quantities.AddRange(rivals.Select(rival => (rival, measure, true)));
        }
    }

    public static double? Swing(TornadoBar bar) => bar is { AtLow: { } low, AtHigh: { } high } ? Math.Abs(MeasureSet.Minus(high, low)) : null;

    public List<Tornado> Of(CaseResult unvaried, Dictionary<string, OneWayParameter> ends) => quantities.ConvertAll(quantity =>
    {
        double? In(CaseResult result) => quantity.Incremental ? Of(result.Comparison[quantity.Scenario], quantity.Measure) : Of(result.Scenarios[quantity.Scenario], quantity.Measure);

        return new Tornado
        {
            Scenario = quantity.Scenario,
            Measure = quantity.Measure,
            Incremental = quantity.Incremental,
            Base = In(unvaried),
            Bars = [.. ends.Select(one => new TornadoBar { Parameter = one.Key, AtLow = In(one.Value.Low), AtHigh = In(one.Value.High) }).OrderByDescending(Swing)],
        };
    });

    public IEnumerable<string> Warnings(CaseResult unvaried, Dictionary<string, OneWayParameter> ends)
    {
        foreach (var name in quantities.Select(quantity => quantity.Measure).Distinct().Where(name => name is NetBenefit or Icer && setup.Measures.Find(name) is not null))
        {
            yield return $"Here {name} is the one that PdSim works out from cost and qaly, not the model's measure of that name. To rank by the model's, rename it.";
        }

        foreach (var (scenario, _, _) in quantities.Where(quantity => quantity.Measure == Icer))
        {
            var crossing = ends.Where(one => new[] { one.Value.Low, one.Value.High }.Any(end => end.Comparison[scenario].Verdict != unvaried.Comparison[scenario].Verdict)).Select(one => one.Key).ToList();
            if (crossing.Count > 0)
            {
                yield return $"{scenario} moves to another quadrant of the plane within the range of {PlainText.List(crossing)}, so the ICER's swing there is undefined or misleading. Rank by net benefit instead.";
            }
        }
    }

    private double? Of(Comparison comparison, string measure) => measure switch
    {
        NetBenefit => comparison.NetBenefit[Setup.KeyOf(setup.Thresholds[0])],
        Icer => comparison.Icer,
        _ => comparison.Differences.GetValueOrDefault(measure) ?? comparison.Outcomes.GetValueOrDefault(measure),
    };

    private double? Of(ScenarioResult scenario, string measure) =>
        measure == NetBenefit ? (setup.Thresholds[0] * scenario.Totals[Columns.Qaly]) - scenario.Totals[Columns.Cost] : scenario.Totals.GetValueOrDefault(measure) ?? scenario.Final.GetValueOrDefault(measure);
}
