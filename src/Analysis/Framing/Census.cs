using PdSim.Engine.Formulas;
using PdSim.Engine.Markov;
using PdSim.Engine.Markov.Exact;

namespace PdSim.Analysis.Framing;

/// <summary>Who enters a chain, before anything happens to them.</summary>
/// <param name="Groups">The size of each entry group that has people, in order of cycle, sex and age.</param>
/// <param name="ByCycle">The baseline, then each cycle's entrants.</param>
/// <param name="Weights">The same before any total scaled them.</param>
internal sealed record Census(List<double> Groups, double[] ByCycle, double[] Weights)
{
    public double Baseline => ByCycle[0];

    public double Entrants => ByCycle.Skip(1).Sum();

    public double Total => Baseline + Entrants;

    public static Census Of(BoundMarkovModel bound)
    {
        var census = new Census([], new double[bound.Clock.Cycles + 1], new double[bound.Clock.Cycles + 1]);
        ExactSolver.ReportingFirstFault(bound, () => census.Count(new EntryCounter(bound)), CancellationToken.None);
        return census.Total > 0 && double.IsFinite(census.Total)
            ? census
            : throw bound.Model.Population.Baseline.People.Location.Error(
                $"the model's people must add up to more than 0, and they add up to {FaultReport.Number(census.Total)}"
            );
    }

    private void Count(EntryCounter entryCounter)
    {
        for (var cycle = 0; cycle < ByCycle.Length; cycle++)
        {
            var people = entryCounter.Count(cycle);
            Groups.AddRange(people.Where(count => count > 0));
            ByCycle[cycle] = people.Sum();
            Weights[cycle] = people.Length == 0 ? 0 : entryCounter.Weights;
        }
    }
}
