using PdSim.Analysis.Framing;
using PdSim.Engine;
using PdSim.Engine.Randomness;
using PdSim.Modeling.Scenarios;

namespace PdSim.Analysis.Probabilistic;

/// <summary>What a trial of one size would have found in each draw of a PSA.</summary>
/// <param name="Summaries">A column for each item of its data, with a row for each draw.</param>
internal sealed record TrialData(TrialDesign Design, double[][] Summaries)
{
    /// <exception cref="InputException">A draw gives some trial a distribution that does not exist.</exception>
    public static List<TrialData> Simulate(
        List<TrialDesign> designs,
        AnalysisContext context,
        int iterations,
        CancellationToken cancellation
    )
    {
        if (designs.Count == 0)
        {
            return [];
        }

        var trials = designs.ConvertAll(design => new TrialData(
            design,
            [.. design.Trial.Data.Select(_ => new double[iterations])]
        ));
        var resolved = ParameterValues.OwnOf(context.Model).Resolved;
        for (var iteration = 1; iteration <= iterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            var evaluation = new Evaluation(context.Reference, iteration);
            var values = evaluation.NamingFaults(() =>
                new ParameterValues(resolved, context.Solver.DrawOf(evaluation))
            );
            var random = new RandomSource(context.Options.Seed, iteration, 0);
            foreach (var trial in trials)
            {
                var found = evaluation.NamingFaults(() => trial.Design.Simulate(values, random.Uniform));
                for (var item = 0; item < found.Length; item++)
                {
                    trial.Summaries[item][iteration - 1] = found[item];
                }
            }
        }

        return trials;
    }

    /// <summary>The summaries that differ between draws.</summary>
    public List<double[]> Varying() => [.. Summaries.Where(column => column.Any(value => value != column[0]))];

    /// <param name="value">The EVSI for the model's population; null if there are too few draws.</param>
    public TrialValue Valued(double? value, double? standardError) =>
        new()
        {
            Value = value,
            Se = standardError,
            PeopleAffected = Design.PeopleAffected,
            Population = value * Design.PeopleAffected,
            Cost = Design.Cost,
            Net = (value * Design.PeopleAffected) - Design.Cost,
        };
}
