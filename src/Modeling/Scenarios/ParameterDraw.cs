using PdSim.Modeling.Parts;
using PdSim.Numerics.Distributions;

namespace PdSim.Modeling.Scenarios;

/// <summary>
/// The parameter values of one PSA iteration. Scenarios share its random numbers, so a parameter differs between them
/// only if a scenario changes its distribution.
/// </summary>
/// <param name="uniform">Gives the iteration's uniform number for a parameter's name.</param>
internal sealed class ParameterDraw(Model model, int iteration, Func<string, double> uniform)
{
    private readonly Dictionary<Definition, (FittedDistribution Fit, double Value)> drawn = [];
    private readonly Dictionary<string, double> correlated = model
        .Correlations.Names.Zip(model.Correlations.Join(model.Correlations.Names.Select(uniform)))
        .ToDictionary();

    public int Iteration => iteration;

    public double Of(Definition parameter, FittedDistribution fit)
    {
        if (!drawn.TryGetValue(parameter, out var last) || last.Fit != fit)
        {
            var probability = correlated.TryGetValue(parameter.Name, out var joined) ? joined : uniform(parameter.Name);
            last = (fit, fit.Quantile(probability));
            drawn[parameter] = last;
        }

        return last.Value;
    }
}
