using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;
using PdSim.Numerics.Distributions;

namespace PdSim.Modeling.Scenarios;

/// <summary>The number that each parameter has in one scenario and draw.</summary>
internal sealed class ParameterValues
{
    private readonly ParameterDraw? draw;
    private readonly double[] slots;
    private readonly Func<Expression, double> leaf;
    private Dictionary<string, double>? groupSums;
    private Definition? within;

    /// <param name="draw">Null leaves every parameter at its value.</param>
    /// <param name="held">The values of the names that an analysis holds, in the resolved scenario's order.</param>
    /// <exception cref="InputException">A distribution cannot be fitted.</exception>
    public ParameterValues(ResolvedScenario resolved, ParameterDraw? draw = null, ReadOnlySpan<double> held = default)
    {
        Resolved = resolved;
        this.draw = draw;
        slots = new double[resolved.Constants.Count];
        leaf = ValueOfLeaf;
        for (var slot = 0; slot < slots.Length; slot++)
        {
            within = resolved.Constants[slot];
            slots[slot] = within.IsHeld ? held[within.Index] : WorkOut(within);
        }

        within = null;
    }

    public ResolvedScenario Resolved { get; }

    public ReadOnlySpan<double> Slots => slots;

    /// <summary>Null if it is not a parameter, or varies from person to person.</summary>
    public double? this[string name] => Resolved.Find(name, null) is { } definition ? Of(definition) : null;

    /// <summary>A valid model's own values, under no scenario and with no draw.</summary>
    public static ParameterValues OwnOf(Model model) => new(new ResolvedScenario(model, null, [], new Diagnostics()));

    /// <summary>Null if this very definition is not in force, or varies from person to person.</summary>
    public double? Of(Definition definition)
    {
        var slot = Resolved.SlotOf(definition);
        return slot >= 0 ? slots[slot] : null;
    }

    /// <summary>Works out an expression over parameters, such as a range's end.</summary>
    public double Evaluate(Expression expression) => Calculator.Evaluate(expression, leaf);

    /// <summary>A parameter's distribution, fitted to the value given if it has no centre of its own.</summary>
    public FittedDistribution Fit(Definition parameter, double value) =>
        parameter.Distribution!.Fit(parameter.Name, value, parameter.Range, Evaluate);

    /// <summary>
    /// The central 95% of a parameter's distribution. Null if it has none, has one that cannot be fitted, or is a
    /// Dirichlet share, which cannot move alone.
    /// </summary>
    public (double Low, double High)? CentralInterval(Definition parameter)
    {
        try
        {
            return parameter.Distribution is { Group: null } && Of(parameter) is { } value
                ? Fit(parameter, value).CentralInterval()
                : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>The mean of a parameter's distribution.</summary>
    public double Mean(Definition parameter, double value) =>
        parameter.Distribution!.Group is { } group
            ? Fit(parameter, value).Mean / GroupSum(group)
            : Fit(parameter, value).Mean;

    private double WorkOut(Definition parameter)
    {
        var value = parameter.Expression is null ? double.NaN : Evaluate(parameter.Expression);
        if (draw?.Draws(parameter) != true)
        {
            return parameter.Expression is null ? Mean(parameter, value) : value;
        }

        var drawn = draw.Of(parameter, Fit(parameter, value));
        return parameter.Distribution!.Group is { } group ? drawn / GroupSum(group) : drawn;
    }

    private double GroupSum(string group)
    {
        groupSums ??= [];
        if (!groupSums.TryGetValue(group, out var sum))
        {
            var members = Resolved.DirichletGroups[group];
            sum = members.Sum(member =>
                draw?.Draws(member) != true ? Fit(member, 0).Mean : draw.Of(member, Fit(member, 0))
            );
            groupSums[group] = sum;
            if (!(sum > 0))
            {
                throw members
                    .First()
                    .Distribution!.Location.Error(
                        $"the counts of the Dirichlet group \"{group}\" are all 0, or too near it to draw from"
                    );
            }
        }

        return sum;
    }

    private double ValueOfLeaf(Expression part) =>
        part is Name name && Resolved.Find(name.Word, within) is { } definition && Of(definition) is { } value
            ? value
            : throw part.Location.Error(
                $"\"{(part as Name)?.Word ?? (part as TimeInState)?.Function ?? "a curve"}\" is not the same "
                    + "for everyone, so it cannot be used here"
            );
}
