using PdSim.Analysis.Comparing;
using PdSim.Analysis.Framing;
using PdSim.Documents;
using Series = System.Collections.Generic.IReadOnlyDictionary<
    string,
    System.Collections.Generic.IReadOnlyList<double?>
>;

namespace PdSim.Analysis.Appraising;

/// <summary>Copies the parts that results share, without the figures that depend on a secret.</summary>
internal sealed class RedactedFigures(Secrets secrets, AnalysisContext context)
{
    private readonly bool showsGeneralPopulation =
        !secrets.HidesPopulation
        && !secrets.Reads([
            context.Model.Appraisal.Severity?.DeathProbability,
            context.Model.Appraisal.Severity?.Utility,
        ]);

    private readonly bool showsPatientQalys = !SeverityModifier
        .PatientMeasures(context.Model.Appraisal.Severity)
        .Exists(secrets.Measures.Contains);

    public bool ShowsDecision { get; } = !secrets.Measures.Contains("cost") && !secrets.Measures.Contains("qaly");

    private bool ShowsWeight => showsGeneralPopulation && showsPatientQalys;

    private bool ShowsWeighted => ShowsWeight && ShowsDecision;

    /// <summary>Whether a value given for this name stands in for a secret, or for what follows from one.</summary>
    public bool IsSecretValue(string name) => secrets.IsConfidential(name) || secrets.Parameters.Contains(name);

    public Series? Series(Series? series) =>
        series?.Where(entry => !secrets.Measures.Contains(entry.Key)).ToDictionary();

    public ScenarioResult Scenario(ScenarioResult scenario) =>
        new()
        {
            Totals = Values(scenario.Totals),
            Baseline = Values(scenario.Baseline),
            Final = Values(scenario.Final),
            ByCycle = Series(scenario.ByCycle),
            Undiscounted = Amounts(scenario.Undiscounted),
            StandardErrors = scenario.StandardErrors is { } errors ? Values(errors) : null,
            Strata = scenario.Strata?.Select(Stratum).ToList(),
        };

    public Comparison Comparison(Comparison comparison) =>
        new()
        {
            Keys = comparison.Keys,
            Differences = Values(comparison.Differences),
            Ratios = Values(comparison.Ratios),
            Outcomes = Values(comparison.Outcomes),
            ByCycle = Series(comparison.ByCycle),
            Undiscounted = Amounts(comparison.Undiscounted),
            Icer = ShowsDecision ? comparison.Icer : null,
            Verdict = ShowsDecision ? comparison.Verdict : null,
            NetBenefit = Shown(comparison.NetBenefit, ShowsDecision),
            NetHealthBenefit = Shown(comparison.NetHealthBenefit, ShowsDecision),
            WeightedIcer = ShowsWeighted ? comparison.WeightedIcer : null,
            WeightedNetBenefit = comparison.WeightedNetBenefit is { } weighted ? Shown(weighted, ShowsWeighted) : null,
            Noise = ShowsDecision ? comparison.Noise : null,
            StandardErrors = comparison.StandardErrors is { } errors ? Values(errors) : null,
            Strata = comparison.Strata?.Select(Comparison).ToList(),
        };

    public CaseResult Case(CaseResult one) =>
        new()
        {
            Name = NameOf(one.Name, one.Values),
            Value = one.Value,
            Values = one.Values is { } values ? PublicValues(values) : null,
            Curves = one.Curves,
            Scenarios = one.Scenarios.ToDictionary(entry => entry.Key, entry => Scenario(entry.Value)),
            Comparison = one.Comparison.ToDictionary(entry => entry.Key, entry => Comparison(entry.Value)),
            Best = ShowsDecision ? one.Best : new Dictionary<string, string>(),
            Severity = Severity(one.Severity),
        };

    public PsaScenario Scenario(PsaScenario scenario) =>
        new() { Summary = Summaries(scenario.Summary), ByCycle = new Dictionary<string, Band>() };

    /// <summary>Only for a result whose decision is shown.</summary>
    public PsaComparison Comparison(PsaComparison comparison) =>
        new()
        {
            Summary = Summaries(comparison.Summary),
            ByCycle = new Dictionary<string, Band>(),
            Icer = comparison.Icer,
            Verdict = comparison.Verdict,
            Quadrants = comparison.Quadrants,
            ProbabilityCostEffective = comparison.ProbabilityCostEffective,
            NetBenefit = comparison.NetBenefit,
        };

    public PsaBrief Brief(PsaBrief brief) =>
        new()
        {
            Case = brief.Case is { } one
                ? new StudyCase
                {
                    Name = NameOf(one.Name, one.Values),
                    Values = PublicValues(one.Values),
                    Curves = one.Curves,
                }
                : null,
            Keys = brief.Keys,
            Scenarios = brief.Scenarios.ToDictionary(entry => entry.Key, entry => Scenario(entry.Value)),
            Comparison = brief.Comparison.ToDictionary(entry => entry.Key, entry => Difference(entry.Value)),
            ProbabilityBest = brief.ProbabilityBest.Where(_ => ShowsDecision).ToDictionary(),
            Severity = Severity(brief.Severity),
        };

    public SeverityResult? Severity(SeverityResult? severity) =>
        severity is null || ShowsWeight
            ? severity
            : new SeverityResult
            {
                GeneralQalys = showsGeneralPopulation ? severity.GeneralQalys : null,
                ReferenceQalys = showsPatientQalys ? severity.ReferenceQalys : null,
            };

    public BudgetResult Budget(BudgetResult budget)
    {
        static List<double?> Years(IReadOnlyList<double?> values, bool isShown) =>
            [.. values.Select(value => isShown ? value : null)];
        var plan = context.Model.Appraisal.Budget!;
        var showsStarters = !secrets.Reads(plan.Starters);
        var showsUptake = !secrets.Reads(plan.Uptake.Values.SelectMany(shares => shares));
        return new BudgetResult
        {
            Starters = Years(budget.Starters, showsStarters),
            Uptake = Years(budget.Uptake, showsUptake),
            ByYear = Years(budget.ByYear, showsStarters && showsUptake && !secrets.Measures.Contains("cost")),
        };
    }

    private static Dictionary<string, double?> Shown(IReadOnlyDictionary<string, double?> values, bool isShown) =>
        values.ToDictionary(entry => entry.Key, entry => isShown ? entry.Value : null);

    // A case that tries another price is often named after it.
    private string? NameOf(string? name, IReadOnlyDictionary<string, double>? values) =>
        values?.Keys.Any(IsTried) == true ? Cell.Blackout : name;

    private Dictionary<string, double> PublicValues(IReadOnlyDictionary<string, double> values) =>
        values.Where(entry => !IsTried(entry.Key)).ToDictionary();

    private bool IsTried(string name) => IsSecretValue(name) || secrets.Reads(name);

    private Dictionary<string, double?> Values(IReadOnlyDictionary<string, double?> values) =>
        values.ToDictionary(entry => entry.Key, entry => secrets.Measures.Contains(entry.Key) ? null : entry.Value);

    private Dictionary<string, Summary> Summaries(IReadOnlyDictionary<string, Summary> summaries) =>
        summaries.ToDictionary(entry => entry.Key, entry => secrets.Measures.Contains(entry.Key) ? new() : entry.Value);

    private Amounts Amounts(Amounts amounts) =>
        new() { Totals = Values(amounts.Totals), ByCycle = Series(amounts.ByCycle) };

    private Stratum Stratum(Stratum stratum) =>
        new()
        {
            Keys = stratum.Keys,
            Totals = Values(stratum.Totals),
            Final = Values(stratum.Final),
            ByCycle = Series(stratum.ByCycle)!,
        };

    private PsaDifference Difference(PsaDifference difference) =>
        !ShowsDecision
            ? new PsaDifference { Summary = Summaries(difference.Summary) }
            : new PsaDifference
            {
                Summary = Summaries(difference.Summary),
                Icer = difference.Icer,
                Verdict = difference.Verdict,
                ProbabilityCostEffective = difference.ProbabilityCostEffective,
                NetBenefit = difference.NetBenefit,
                WeightedIcer = ShowsWeighted ? difference.WeightedIcer : null,
                WeightedNetBenefit = ShowsWeighted ? difference.WeightedNetBenefit : null,
                WeightedProbabilityCostEffective = ShowsWeighted ? difference.WeightedProbabilityCostEffective : null,
            };
}
