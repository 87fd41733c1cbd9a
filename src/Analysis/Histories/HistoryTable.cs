using PdSim.Analysis.Framing;
using PdSim.Documents;
using PdSim.Engine;
using PdSim.Engine.Formulas;
using PdSim.Engine.Markov.Individuals;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Reading;

namespace PdSim.Analysis.Histories;

/// <summary>Each simulated person's life as rows, made as they are read. A column times <c>weight</c> adds up to the run's figure.</summary>
internal sealed class HistoryTable
{
    private readonly AnalysisContext context;
    private readonly Solver solver;
    private readonly List<Measure> measures;

    /// <exception cref="InputException">The model or the request is wrong. Nothing is written before this is known.</exception>
    public HistoryTable(RunRequest request, CancellationToken cancellation)
    {
        if (request.Method == Method.Exact || request.Replicates > 1 || request.Years is not null)
        {
            throw new InputException(
                "histories follows one run of individuals through every year, so it takes no --method exact, --replicates or --years"
            );
        }

        if (request.People is null && request.Scale is null)
        {
            throw new InputException("histories needs --people N or --scale F, to say how many lives to write");
        }

        var model = ModelReader.Read(request.Model);
        context = AnalysisContext.Of(request, model);
        solver = new Solver(model, context.Options);
        foreach (var scenario in context.Scenarios)
        {
            solver.Simulate(new Evaluation(scenario), null, cancellation);
        }

        // The states have columns of their own, which say more than a 0 or 1 for each would.
        var states = model
            .States.All.Select(model.States.NameOf)
            .SelectMany(state => new[] { state, $"years.{state}" })
            .ToHashSet();
        measures =
        [
            .. context.Measures.All.Where(measure =>
                measure.Kind != MeasureKind.Outcome && !states.Contains(measure.Name)
            ),
            .. context.Measures.Undiscounted.Select(measure => measure with { Name = $"undiscounted.{measure.Name}" }),
        ];
    }

    public IEnumerable<string> Warnings => AnalysisWarnings.OfModel(context);

    public TidyTable Table(CancellationToken cancellation)
    {
        var model = context.Model;
        string[] keys = ["scenario", "person", "weight", "sex", "entry_age", "cycle", "year", "age"];
        string[] headers =
        [
            .. keys,
            .. model.Traits.Select(trait => $"trait.{trait.Name}"),
            .. model.States.Axes.SelectMany(axis => new[] { $"from.{axis.Name}", $"to.{axis.Name}" }),
            .. measures.Select(measure => keys.Contains(measure.Name) ? $"measure.{measure.Name}" : measure.Name),
        ];
        return new TidyTable(
            "histories",
            headers,
            context.Scenarios.SelectMany(scenario => Rows(scenario, cancellation))
        );
    }

    private IEnumerable<object?[]> Rows(string scenario, CancellationToken cancellation)
    {
        var model = context.Model;
        var simulation = solver.Simulate(new Evaluation(scenario), null, cancellation);
        var lives = new MarkovHistories(simulation);
        var clock = simulation.Bound.Clock;
        string? StateOn(PersonState state, int axis) =>
            state.On(axis) is var index and >= 0 ? model.States.NameOf(new(axis, index)) : null;

        foreach (var life in lives.All())
        {
            yield return
            [
                scenario,
                life.Person,
                1 / simulation.Scale,
                Population.NameOf(life.Group.Sex),
                life.Group.Age,
                life.Cycle,
                clock.Year(life.Cycle),
                life.Age,
                .. model.Traits.Select((_, trait) => (object)((life.Traits >> trait) & 1)),
                .. model.States.Axes.SelectMany(
                    (_, axis) => new[] { StateOn(life.First, axis), StateOn(life.Last, axis) }
                ),
                .. Figures(life.Row),
            ];
        }

        for (var cycle = 1; cycle <= clock.Cycles && simulation.Bound.BySex[0].Overall.Length > 0; cycle++)
        {
            yield return
            [
                scenario,
                null,
                1,
                null,
                null,
                cycle,
                clock.Year(cycle),
                null,
                .. new object?[model.Traits.Count + (2 * model.States.Axes.Count)],
                .. Figures(lives.Overall(cycle)),
            ];
        }
    }

    private IEnumerable<object?> Figures(Outcome row)
    {
        var figures = context.Measures.InCycle(row, 0);
        return measures.Select(measure => (object?)(figures[measure.Column] + 0));
    }
}
