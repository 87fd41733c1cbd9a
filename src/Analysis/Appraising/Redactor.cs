using PdSim.Analysis.Framing;
using PdSim.Documents;
using PdSim.Modeling.Curves;

namespace PdSim.Analysis.Appraising;

/// <summary>Copies from an appraisal only what depends on no secret.</summary>
/// <remarks>
/// Results are built afresh and not changed with <c>with</c>, so a field that is not named here is left out. An order,
/// a ranking or a warning can give a secret away as surely as a number can.
/// </remarks>
/// <param name="omissions">Warnings of what was not worked out at all, for the sake of a secret.</param>
internal sealed class Redactor(Secrets secrets, AnalysisContext context, IReadOnlyList<string> omissions)
{
    private readonly RedactedFigures figures = new(secrets, context);

    public AppraiseResult Apply(AppraiseResult whole)
    {
        var header = Header(whole);
        return new AppraiseResult(header)
        {
            BaseCase = Run(whole.BaseCase, header),
            Psa = whole.Psa is { } psa ? Psa(psa, header) : null,
            PsaBrief = whole.PsaBrief is { } brief ? figures.Brief(brief) : null,
            OneWay = whole.OneWay is { } oneWay ? OneWay(oneWay, header) : null,
            Cases = [.. whole.Cases.Select(figures.Case)],
            Checks = [.. whole.Checks.Select(Check)],
            Audit = whole.Audit,
            QalysByState = secrets.Measures.Contains("qaly") ? null : whole.QalysByState,
            Redacted = new Redaction
            {
                Parameters = secrets.Parameters,
                Tables = [.. whole.Model.Tables.Select(table => table.Name).Where(secrets.IsConfidentialTable)],
                Measures = [.. whole.Model.Measures.Keys.Where(secrets.Measures.Contains)],
                Population = secrets.HidesPopulation,
            },
        };
    }

    private StudyResult Header(AppraiseResult whole) =>
        new()
        {
            Format = whole.Format,
            Analysis = whole.Analysis,
            Model = Model(whole.Model),
            Method = whole.Method,
            Seed = whole.Seed,
            Perspective = whole.Perspective,
            Reference = whole.Reference,
            Options = new ResultOptions
            {
                Scenarios = whole.Options.Scenarios,
                Thresholds = whole.Options.Thresholds,
                Set = Overrides(whole.Options.Set),
                Years = whole.Options.Years,
                Scale = secrets.HidesPopulation ? null : whole.Options.Scale,
                SimulatedPeople = secrets.HidesPopulation ? null : whole.Options.SimulatedPeople,
                Replicates = whole.Options.Replicates,
            },
            Warnings = [.. secrets.HidesCourse ? [] : AnalysisWarnings.OfCourse(context), .. omissions],
        };

    private Dictionary<string, string> Overrides(IReadOnlyDictionary<string, string> written) =>
        written.ToDictionary(set => set.Key, set => figures.IsSecretValue(set.Key) ? Cell.Blackout : set.Value);

    private ModelSummary Model(ModelSummary model) =>
        model with
        {
            Sha256 = Cell.Blackout,
            Population = secrets.HidesPopulation
                ? model.Population with
                {
                    Baseline = 0,
                    Entrants = 0,
                }
                : model.Population,
            Moves = [.. model.Moves.Select(move => secrets.HidesCourse ? move with { Leaves = [] } : move)],
            Parameters = [.. model.Parameters.Select(Parameter)],
            Scenarios = model.Scenarios.ToDictionary(
                scenario => scenario.Key,
                IReadOnlyDictionary<string, string> (scenario) => Overrides(scenario.Value)
            ),
            Tables =
            [
                .. model.Tables.Select(table =>
                    secrets.IsConfidentialTable(table.Name)
                        ? table with
                        {
                            File = Cell.Blackout,
                            Rows = 0,
                            Source = Cell.Blackout,
                        }
                        : table
                ),
            ],
        };

    private ParameterSummary Parameter(ParameterSummary parameter)
    {
        var isWritten = !secrets.IsConfidential(parameter.Name) && !context.Options.Set.ContainsKey(parameter.Name);
        return !secrets.Parameters.Contains(parameter.Name)
            ? parameter
            : new ParameterSummary
            {
                Name = parameter.Name,
                Confidential = parameter.Confidential,
                Expression = isWritten ? parameter.Expression : Cell.Blackout,
                Distribution = isWritten ? parameter.Distribution : Cell.Blackout,
                Source = Cell.Blackout,
            };
    }

    private RunResult Run(RunResult run, StudyResult header) =>
        new(header)
        {
            Analysis = run.Analysis,
            Scenarios = run.Scenarios.ToDictionary(entry => entry.Key, entry => figures.Scenario(entry.Value)),
            Comparison = run.Comparison.ToDictionary(entry => entry.Key, entry => figures.Comparison(entry.Value)),
            Frontier = figures.ShowsDecision ? run.Frontier : [],
            TooCloseToCall = figures.ShowsDecision ? run.TooCloseToCall : null,
            Curves = run.Curves?.Where(IsPublic).ToList(),
            Severity = figures.Severity(run.Severity),
            Budget = run.Budget?.ToDictionary(entry => entry.Key, entry => figures.Budget(entry.Value)),
        };

    private bool IsPublic(CurveResult curve) =>
        curve.IsModelled
            ? !secrets.HidesCourse
            : !secrets.Reads(CurveNames.KeyOf(curve.Name))
                && !(curve.IsPersonal && (secrets.HidesCourse || secrets.HidesAnAttribute));

    private PsaResult Psa(PsaResult psa, StudyResult header)
    {
        Dictionary<string, T> Public<T>(IReadOnlyDictionary<string, T> byParameter) =>
            byParameter.Where(entry => !secrets.Parameters.Contains(entry.Key)).ToDictionary();
        var totals = new PsaResult(header)
        {
            Analysis = psa.Analysis,
            Iterations = psa.Iterations,
            Years = psa.Years,
            Scenarios = psa.Scenarios.ToDictionary(entry => entry.Key, entry => figures.Scenario(entry.Value)),
            Acceptability = new()
            {
                Thresholds = [],
                ProbabilityBest = new Dictionary<string, IReadOnlyList<double>>(),
                Best = [],
                Evpi = [],
            },
            Convergence = new()
            {
                Iterations = [],
                Scenarios = new Dictionary<string, IReadOnlyDictionary<string, IReadOnlyList<double>>>(),
                Comparison = new Dictionary<string, IReadOnlyDictionary<string, IReadOnlyList<double>>>(),
            },
            Draws = new()
            {
                Parameters = Public(psa.Draws.Parameters),
                Scenarios = psa.Draws.Scenarios.ToDictionary(entry => entry.Key, entry => figures.Series(entry.Value)!),
            },
            Severity = figures.Severity(psa.Severity),
            Strata = psa.Strata?.Select(figures.Brief).ToList(),
            Cases = psa.Cases?.Select(figures.Brief).ToList(),
        };
        return !figures.ShowsDecision
            ? totals
            : totals with
            {
                Comparison = psa.Comparison.ToDictionary(entry => entry.Key, entry => figures.Comparison(entry.Value)),
                Frontier = psa.Frontier,
                Thresholds = psa.Thresholds.ToDictionary(
                    at => at.Key,
                    at =>
                        at.Value with
                        {
                            Evppi = Public(at.Value.Evppi),
                            EvppiSe = Public(at.Value.EvppiSe),
                            Evsi = at.Value.Evsi?.ToDictionary(
                                trial => trial.Key,
                                trial => Sizes(trial.Key, trial.Value)
                            ),
                        }
                ),
                Acceptability = psa.Acceptability,
                Convergence = psa.Convergence,
            };
    }

    // A trial that reads a secret keeps its name, so that nobody takes the others for all.
    private IReadOnlyDictionary<string, TrialValue> Sizes(string name, IReadOnlyDictionary<string, TrialValue> sizes) =>
        secrets.Reads(context.Model.Trials.Single(trial => trial.Name == name).Leaves)
            ? new Dictionary<string, TrialValue>()
            : sizes;

    private OneWayResult? OneWay(OneWayResult result, StudyResult header)
    {
        var shown = context
            .Model.Parameters.Select(parameter => parameter.Name)
            .Where(result.Parameters.ContainsKey)
            .Except(secrets.Parameters)
            .ToList();
        bool IsPublic(Tornado tornado) =>
            tornado.Measure is "net_benefit" or "icer"
                ? figures.ShowsDecision
                : !secrets.Measures.Contains(tornado.Measure);
        return shown.Count == 0
            ? null
            : new OneWayResult(header)
            {
                Analysis = result.Analysis,
                Base = figures.Case(result.Base),
                Tornadoes =
                [
                    .. result
                        .Tornadoes.Where(IsPublic)
                        .Select(tornado =>
                            tornado with
                            {
                                Bars = [.. tornado.Bars.Where(bar => shown.Contains(bar.Parameter))],
                            }
                        ),
                ],
                Parameters = shown.ToDictionary(
                    name => name,
                    name => new OneWayParameter
                    {
                        Low = figures.Case(result.Parameters[name].Low),
                        High = figures.Case(result.Parameters[name].High),
                    }
                ),
            };
    }

    // Only these two look at people alone.
    private CheckOutcome Check(CheckOutcome check) =>
        check.Name is "conservation" or "head-counts" && !secrets.HidesCourse
            ? check
            : new CheckOutcome(check.Name, null, Cell.Blackout);
}
