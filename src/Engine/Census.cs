using PdSim.Engine.Formulas;
using PdSim.Modeling;

namespace PdSim.Engine;

/// <summary>Who enters a model, before anything happens to them.</summary>
/// <param name="Groups">The size of each entry group that has people, in order of cycle, sex and age.</param>
/// <param name="ByCycle">The baseline, then each cycle's entrants.</param>
/// <param name="Weights">The same before any total scaled them.</param>
internal sealed record Census(IEnumerable<double> Groups, double[] ByCycle, double[] Weights)
{
    public double Baseline => ByCycle[0];

    public double Entrants => ByCycle.Skip(1).Sum();

    public double Total => Baseline + Entrants;

    /// <summary>Refuses a model in which there is nobody.</summary>
    public Census Checked(Model model) =>
        Total > 0 && double.IsFinite(Total)
            ? this
            : throw model.Population.Baseline.People.Location.Error(
                $"the model's people must add up to more than 0, and they add up to {FaultReport.Number(Total)}"
            );
}
