using System.Runtime.CompilerServices;

namespace PdSim.Analysis;

/// <summary>Runs every scenario with some parameters held at given values.</summary>
internal sealed class Cases(Setup setup)
{
    // A case's figures each have a name beside them, so they take more room than a series.
    private const double MostFigures = 1e7;

    private readonly Tabulator tabulator = new(setup);

    /// <summary>The reference scenario's totals in the first case that has an ICER.</summary>
    public double[]? WithIcer { get; private set; }

    public void RequireRoom(double cases, string advice) =>
        Setup.RequireRoom(cases * setup.Scenarios.Count * ((4.0 * setup.Measures.Width) + (2 * setup.Thresholds.Count)), MostFigures, advice);

    /// <summary>Reads an evaluation's outcome on its own clock, since the years that totals cover are other cycles if held values change the time.</summary>
    public double[] Total(Evaluation evaluation, Outcome outcome)
    {
        if (setup.Request.Years is null)
        {
            return setup.Measures.Total(outcome);
        }

        var measures = setup.Measures.On(setup.Solver.Bind(evaluation).Clock);
        try
        {
            return measures.Total(outcome);
        }
        catch (InputException error)
        {
            throw new InputException(error.Problems[0] with { Details = [$"when {Documents.PlainText.List(evaluation.Values.Select(held => $"{held.Name} is {held.Value}"))}"] });
        }
    }

    public async IAsyncEnumerable<CaseResult> RunAsync(StudyRunner runner, IReadOnlyList<ParameterValue[]> cases, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var (outcomes, done) = (new List<Outcome>(), 0);
        await foreach (var outcome in setup.MeansAsync(runner, cases.SelectMany(Evaluations), cancellation))
        {
            outcomes.Add(outcome);
            if (outcomes.Count == setup.Scenarios.Count)
            {
                yield return Tabulate(cases[done++], outcomes);
                outcomes.Clear();
            }
        }
    }

    private IEnumerable<Evaluation> Evaluations(ParameterValue[] values) => setup.Scenarios.Select(scenario => new Evaluation(scenario) { Values = values });

    private CaseResult Tabulate(ParameterValue[] values, List<Outcome> outcomes)
    {
        var totals = Evaluations(values).Zip(outcomes).ToDictionary(run => run.First.Scenario, run => Total(run.First, run.Second));
        var comparison = setup.Scenarios.Where(scenario => scenario != setup.Reference).ToDictionary(scenario => scenario, scenario => tabulator.Comparison(totals[scenario], totals[setup.Reference]));
        WithIcer ??= comparison.Values.Any(entry => entry.Icer is not null) ? totals[setup.Reference] : null;
        return new CaseResult
        {
            Scenarios = setup.Scenarios.Zip(outcomes).ToDictionary(run => run.First, run => tabulator.Scenario(totals[run.First], setup.Measures.InCycle(run.Second, 0))),
            Comparison = comparison,
            Best = setup.Thresholds.ToDictionary(Setup.KeyOf, threshold => setup.Scenarios[Choice.Highest([.. setup.Scenarios.Select(scenario => setup.Measures.NetBenefit(totals[scenario], threshold))])]),
        };
    }
}
