using PdSim.Modeling.Distributions;
using PdSim.Modeling.Parts;
using PdSim.Numerics.Distributions;

namespace PdSim.Modeling.Scenarios;

/// <summary>
/// The parameter values of one PSA iteration. Scenarios share its random numbers, so a parameter differs between them
/// only if a scenario changes its distribution.
/// </summary>
/// <param name="uniform">Gives the iteration's uniform number for a parameter's name.</param>
/// <param name="rowOf">Gives the iteration's row of a table of draws.</param>
internal sealed class ParameterDraw(
    Model model,
    int iteration,
    Func<string, double> uniform,
    Func<DrawsColumn, int> rowOf
)
{
    private readonly Dictionary<Definition, (FittedDistribution Fit, double Value)> drawn = [];
    private readonly Dictionary<string, double> correlated = model
        .Correlations.Names.Zip(model.Correlations.Join(model.Correlations.Names.Select(uniform)))
        .ToDictionary();

    public int Iteration => iteration;

    /// <summary>The only parameters that are drawn; null for all that have a distribution.</summary>
    public IReadOnlySet<string>? Only { get; init; }

    public bool Draws(Definition parameter) =>
        parameter.Distribution is not null && Only?.Contains(parameter.Name) != false;

    public double Of(Definition parameter, FittedDistribution fit)
    {
        if (parameter.Distribution!.Draws is { } column)
        {
            return column.Values[rowOf(column)];
        }

        if (!drawn.TryGetValue(parameter, out var last) || last.Fit != fit)
        {
            var probability = correlated.TryGetValue(parameter.Name, out var joined) ? joined : uniform(parameter.Name);
            last = (fit, fit.Quantile(probability));
            drawn[parameter] = last;
        }

        return last.Value;
    }
}
