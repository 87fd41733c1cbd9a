using PdSim.Analysis.Framing;
using PdSim.Analysis.Sensitivity;
using PdSim.Documents;
using PdSim.Engine;
using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Numerics;

namespace PdSim.Analysis.Fitting;

/// <summary>The prior of the varied parameters, as a function of independent standard normals.</summary>
/// <remarks>
/// It draws them as a PSA would, so correlations, Dirichlet groups and nested distributions all hold.
/// </remarks>
internal sealed class JointPrior
{
    private readonly Model model;
    private readonly List<Variation> varied;
    private readonly List<ParameterInterval> uniform;
    private readonly HashSet<string> drawn;
    private readonly Dictionary<string, int> axes;
    private readonly ResolvedScenario resolved;

    public JointPrior(IReadOnlyList<Variation> variations, VariedInputs inputs, AnalysisContext context)
    {
        model = context.Model;
        varied = [.. variations];
        drawn = [.. Names.Where(name => model.Definitions[name].Distribution is not null)];
        uniform = inputs.Intervals(varied.FindAll(variation => !drawn.Contains(variation.Name)));
        resolved = ResolvedScenario.Of(model, context.Reference, [.. uniform.Select(interval => interval.Name)]);
        axes = Names.Select(AxisOf).Distinct().Index().ToDictionary(axis => axis.Item, axis => axis.Index);
        if (Fault(inputs, context) is { } fault)
        {
            throw new InputException(fault);
        }
    }

    public IEnumerable<string> Names => varied.Select(variation => variation.Name);

    public int Dimensions => axes.Count;

    public string Describe(string name)
    {
        var variation = varied.Find(one => one.Name == name)!;
        return uniform.Find(interval => interval.Name == name) is { } range
            ? $"uniform(min={range.Low:G6}, max={range.High:G6})"
            : model.Definitions[name].Distribution!.Text
                + (variation.Low is { } low ? $", from {low:G6}" : "")
                + (variation.High is { } high ? $", up to {high:G6}" : "");
    }

    /// <summary>The coordinate of a point that sets a parameter.</summary>
    public double CoordinateOf(string name, double[] point) => point[axes[AxisOf(name)]];

    /// <summary>The parameters' values; null where the prior has no weight.</summary>
    /// <exception cref="InputException">A distribution cannot be fitted at this point.</exception>
    public ParameterValue[]? At(double[] point)
    {
        var shares = Array.ConvertAll(point, Elementary.NormalCdf);
        if (!Array.TrueForAll(shares, share => share is > 0 and < 1))
        {
            return null;
        }

        var draw = new ParameterDraw(
            model,
            1,
            name => axes.TryGetValue(name, out var axis) ? shares[axis] : 0.5,
            column => (int)(shares[axes[TableAxis(column.Table)]] * column.Values.Count)
        )
        {
            Only = drawn,
        };
        var held = uniform.ToDictionary(
            interval => interval.Name,
            interval => interval.At(shares[axes[interval.Name]])
        );
        var values = new ParameterValues(resolved, draw, [.. held.Values]);
        ParameterValue[] found =
        [
            .. Names.Select(name => new ParameterValue(
                name,
                held.TryGetValue(name, out var value) ? value : values.Of(model.Definitions[name])!.Value
            )),
        ];
        return found
            .Zip(varied)
            .All(pair =>
                double.IsFinite(pair.First.Value)
                && !(pair.First.Value < pair.Second.Low || pair.First.Value > pair.Second.High)
            )
            ? found
            : null;
    }

    private static string TableAxis(string table) => $"draws {table}";

    private string AxisOf(string name) =>
        model.Definitions[name].Distribution?.Draws is { } column ? TableAxis(column.Table) : name;

    private string? Fault(VariedInputs inputs, AnalysisContext context)
    {
        if (uniform.Find(interval => interval.Low == interval.High) is { } narrow)
        {
            return $"the bounds of \"{narrow.Name}\" are the same; to fix its value, use --set";
        }

        if (varied.Find(variation => variation.Low >= variation.High) is { } reversed)
        {
            return $"the bounds of \"{reversed.Name}\" must run from a lower number to a higher";
        }

        foreach (var parameter in drawn.Select(name => model.Definitions[name]))
        {
            if (context.Bound.Parameters.Of(parameter) is null)
            {
                return $"\"{parameter.Name}\" is not drawn in the scenario \"{context.Reference}\", so the data can "
                    + "say nothing of it";
            }

            if (inputs.Limits(parameter) is null)
            {
                return $"the distribution of \"{parameter.Name}\" has no spread, so the data cannot move it";
            }

            if (DrawnWith(parameter).Where(other => !drawn.Contains(other)).Distinct().ToList() is [_, ..] others)
            {
                return $"\"{parameter.Name}\" is drawn together with {PlainText.List(others)}, so what the data say "
                    + "of one bears on all; give --vary for each";
            }
        }

        return null;
    }

    private IEnumerable<string> DrawnWith(Definition parameter) =>
        model
            .Parameters.Where(other =>
                (parameter.Distribution!.Group is { } group && other.Distribution?.Group == group)
                || (parameter.Distribution.Draws is { } column && other.Distribution?.Draws?.Table == column.Table)
            )
            .Select(other => other.Name)
            .Concat(
                JointlyDrawn
                    .Of(model)
                    .Where(set => set.Names.Contains(parameter.Name))
                    .SelectMany(set => set.Names)
                    .Where(name => model.Definitions[name].Distribution is { IsHeld: false })
            );
}
