using PdSim.Analysis.Framing;
using PdSim.Documents;
using PdSim.Engine;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Reading;

namespace PdSim.Analysis.Histories;

/// <summary>
/// Each simulated person's life as rows, made as they are read. A column times <c>weight</c> adds up to the run's
/// figure.
/// </summary>
internal sealed class HistoryTable
{
    private readonly AnalysisContext context;
    private readonly Solver solver;
    private readonly List<Measure> measures;

    /// <exception cref="InputException">
    /// The model or the request is wrong. Nothing is written before this is known.
    /// </exception>
    public HistoryTable(RunRequest request, CancellationToken cancellation)
    {
        if (request.Method == Method.Exact || request.Replicates > 1 || request.Years is not null)
        {
            throw new InputException(
                "histories follows one run of individuals through every year, so it takes no --method exact, "
                    + "--replicates or --years"
            );
        }

        if (request.People is null && request.Scale is null)
        {
            throw new InputException("histories needs --people N or --scale F, to say how many lives to write");
        }

        var model = ModelReader.Read(request.Model);
        context = AnalysisContext.Of(request with { Method = Method.Individuals }, model);
        solver = new Solver(model, context.Options);
        foreach (var scenario in context.Scenarios)
        {
            // Where states are not listed, a fault is found only when someone meets it.
            var simulation = solver.Simulate(new Evaluation(scenario), null, cancellation);
            _ = model.NeedsIndividuals is null ? null : simulation.Run(cancellation);
        }

        // The states have columns of their own, which say more than a 0 or 1 for each would.
        var states = model
            .States.All.Select(model.States.NameOf)
            .SelectMany(state => new[] { state, $"years.{state}" })
            .ToHashSet();
        measures =
        [
            .. context.Measures.All.Where(measure =>
                measure.Kind is not (MeasureKind.Outcome or MeasureKind.Mean)
                && !(HasEvents && measure.Kind == MeasureKind.HeadCount)
                && !states.Contains(measure.Name)
            ),
            .. context.Measures.Undiscounted.Select(measure => measure with { Name = $"undiscounted.{measure.Name}" }),
        ];
    }

    public IEnumerable<string> Warnings => AnalysisWarnings.OfModel(context);

    // A row of events ends at an instant, and heads are counted only as a cycle ends.
    private bool HasEvents => context.Model.Structure == Structure.Events;

    public TidyTable Table(CancellationToken cancellation)
    {
        var model = context.Model;
        string[] keys =
        [
            "scenario",
            "person",
            "weight",
            "sex",
            "entry_age",
            "cycle",
            "year",
            "age",
            .. HasEvents ? ["event"] : Array.Empty<string>(),
        ];
        string[] headers =
        [
            .. keys,
            .. model.Traits.Select(trait => $"trait.{trait.Name}"),
            .. model.Attributes.Select(attribute => $"attribute.{attribute.Name}"),
            .. model.States.Axes.SelectMany(axis => new[] { $"from.{axis.Name}", $"to.{axis.Name}" }),
            .. measures.Select(measure => keys.Contains(measure.Name) ? $"measure.{measure.Name}" : measure.Name),
        ];
        return new TidyTable(
            "histories",
            headers,
            context.Scenarios.SelectMany(scenario => Rows(scenario, cancellation))
        );
    }

    private IEnumerable<object?[]> Rows(string scenario, CancellationToken cancellation) =>
        solver.Simulate(new Evaluation(scenario), null, cancellation).Histories().Select(row => Cells(scenario, row));

    private object?[] Cells(string scenario, HistoryRow row)
    {
        var model = context.Model;
        var person = row.Person;
        string? StateOn(IReadOnlyList<AxisState> states, int axis) =>
            axis < states.Count ? model.States.NameOf(states[axis]) : null;

        return
        [
            scenario,
            person?.Number,
            person is null ? 1 : 1 / context.Options.Scale,
            person is null ? null : Population.NameOf(person.Sex),
            person is null ? null : MeasureSet.TidyAge(person.EntryAge),
            row.Cycle,
            row.Year,
            row.Age is { } age ? MeasureSet.TidyAge(age) : null,
            .. HasEvents ? [row.Event] : Array.Empty<object?>(),
            .. model.Traits.Select((_, trait) => (object?)((person?.Traits >> trait) & 1)),
            .. model.Attributes.Select((_, attribute) => person is null ? null : (object?)row.Attributes[attribute]),
            .. model.States.Axes.SelectMany((_, axis) => new[] { StateOn(row.From, axis), StateOn(row.To, axis) }),
            .. Figures(row.Figures),
        ];
    }

    private IEnumerable<object?> Figures(Outcome row)
    {
        var figures = context.Measures.InCycle(row, 0);
        return measures.Select(measure => (object?)(figures[measure.Column] + 0));
    }
}
