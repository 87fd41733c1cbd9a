using PdSim.Analysis.Checking;
using PdSim.Analysis.Framing;
using PdSim.Documents;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;

namespace PdSim.Analysis.Sensitivity;

/// <summary>A parameter, and the two values between which an analysis varies it.</summary>
internal sealed record ParameterInterval(string Name, double Low, double High)
{
    /// <summary>
    /// Each scenario's own ends, where they are the limits of a distribution that scenarios may move.
    /// </summary>
    public IReadOnlyDictionary<string, ParameterInterval>? ByScenario { get; init; }

    public ParameterInterval In(string scenario) => ByScenario?.GetValueOrDefault(scenario) ?? this;

    public double At(double share) => share >= 1 ? High : Low + (share * (High - Low));
}

/// <summary>The model's parameters, as an analysis that varies them sees them.</summary>
internal sealed class VariedInputs(AnalysisContext context)
{
    private readonly Model model = context.Model;
    private readonly ParameterValues values = ParameterValues.OwnOf(context.Model);
    private Dictionary<string, ParameterValues>? scenarioValues;

    /// <summary>Null for a formula, or what varies from person to person.</summary>
    public double? ValueOf(string name) => values[name];

    public void Require(string? name)
    {
        if (name is null)
        {
            throw new InputException("a parameter to vary needs its name");
        }

        Definition.Overridable(model.Definitions, name, new SourceLocation("--vary")).HeldAt(0);
    }

    /// <param name="percent">Gives a parameter with no range one of this many percent either side of its value.</param>
    public List<ParameterInterval> Intervals(IReadOnlyList<Variation?> variations, double? percent = null)
    {
        List<ParameterInterval> intervals = [.. variations.Select(variation => IntervalOf(variation, percent))];
        RequireOnce(intervals.Select(interval => interval.Name));
        return intervals;
    }

    /// <summary>
    /// The central 95% of a parameter's distribution, with the reference's ends; null if it has no spread.
    /// </summary>
    /// <exception cref="InputException">The distribution cannot be fitted.</exception>
    public ParameterInterval? Limits(Definition parameter)
    {
        ParameterInterval? Under(ParameterValues own) =>
            own.Of(parameter) is { } value && own.Fit(parameter, value).CentralInterval() is var (low, high)
                ? new(parameter.Name, low, high)
                : null;

        if (Under(values) is not { } usual)
        {
            return null;
        }

        scenarioValues ??= context.Scenarios.ToDictionary(
            scenario => scenario,
            scenario => new ParameterValues(ResolvedScenario.Of(model, scenario, []))
        );
        var byScenario = scenarioValues.ToDictionary(
            scenario => scenario.Key,
            scenario => Under(scenario.Value) ?? usual
        );
        return byScenario.Values.Any(limits => limits.Low < limits.High)
            ? byScenario[context.Reference] with
            {
                ByScenario = byScenario,
            }
            : null;
    }

    /// <summary>
    /// Warns where an interval is the model's own range, and that does not hold the parameter's value.
    /// </summary>
    public IEnumerable<string> RangeWarnings(IEnumerable<ParameterInterval> intervals) =>
        from interval in intervals
        join parameter in model.Parameters on interval.Name equals parameter.Name
        where ValueOf(interval.Name) < interval.Low || ValueOf(interval.Name) > interval.High
        let warning = new Diagnostics().Try(() => ModelLint.OutsideRange(parameter, values))
        where warning is not null
        select warning;

    public static void RequireOnce(IEnumerable<string> names)
    {
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new InputException($"\"{repeated}\" is varied twice");
        }
    }

    /// <summary>Whether the number of cycles, their length or the first year depends on it.</summary>
    public bool SetsTime(string name) => Decides(name, [model.Time.Cycles, model.Time.CycleLength, model.Time.Start]);

    /// <summary>Whether the number of cycles or an age on entry depends on it.</summary>
    public bool SetsCount(string name) =>
        Decides(
            name,
            [
                model.Time.Cycles,
                .. new[] { model.Population.Baseline, model.Population.Entrants }
                    .Where(intake => intake?.LastAge is not null)
                    .SelectMany(intake => new[] { intake!.FirstAge, intake.LastAge! }),
            ]
        );

    /// <summary>Says where varying these names does less than it seems to.</summary>
    /// <param name="wholeGroups">Whether the members of a Dirichlet group move together.</param>
    /// <param name="byScenario">Those that take other values in each scenario, and so follow its overrides.</param>
    public IEnumerable<string> Warnings(
        IReadOnlyCollection<string> varied,
        bool wholeGroups = false,
        IEnumerable<string>? byScenario = null
    )
    {
        // A calibration runs one scenario, but its values are for all.
        var scenarios = context.Request is CalibrateRequest ? [.. model.Scenarios.Keys] : context.Scenarios;
        foreach (
            var warning in AnalysisWarnings
                .Overruled(context, varied, "varying it")
                .Concat(LostOverrides.OfVaried(model, scenarios, varied.Except(byScenario ?? [])))
                .Concat(ModelLint.UnusedParameters(model, varied))
                .Concat(SampleWarnings.OfVaried(context, varied))
        )
        {
            yield return warning;
        }

        if (varied.Where(context.Options.Set.ContainsKey).ToList() is [_, ..] set)
        {
            yield return "Where a parameter is varied, that replaces the value that was set for it: "
                + $"{PlainText.List(set)}.";
        }

        if (
            !wholeGroups
            && varied.Where(name => model.Definitions[name].Distribution?.Group is not null).ToList() is [_, ..] shares
        )
        {
            yield return "The other members of a Dirichlet group keep their values when one is varied, "
                + $"so the group no longer adds up to 1: {PlainText.List(shares)}.";
        }

        if (
            context.Request.Thresholds.Count == 0
            && varied.Where(name => Decides(name, model.Thresholds)).ToList() is [_, ..] prices
        )
        {
            yield return $"The thresholds stay as they are when {PlainText.List(prices)} is varied. To try others, "
                + "give --threshold.";
        }
    }

    private bool Decides(string name, IEnumerable<Expression> expressions) =>
        values.Resolved.Needs(Definition.LeavesOf(expressions)).Contains(model.Definitions[name]);

    private ParameterInterval IntervalOf(Variation? variation, double? percent)
    {
        Require(variation?.Name);
        var name = variation!.Name;
        var range = model.Parameters.FirstOrDefault(parameter => parameter.Name == name)?.Range;
        var reach = Math.Abs(ValueOf(name) * percent / 100 ?? double.NaN);
        double End(double? given, Expression? written, int side) =>
            given
            ?? (
                written is not null ? values.Evaluate(written)
                : reach > 0 ? double.Parse($"{ValueOf(name) + (side * reach):G15}")
                : throw new InputException($"\"{name}\" has no range; give one, as in --vary {name}=LOW,HIGH")
            );

        var interval = new ParameterInterval(
            name,
            End(variation.Low, range?.Low, -1),
            End(variation.High, range?.High, 1)
        );
        return interval.Low <= interval.High && double.IsFinite(interval.High - interval.Low)
            ? interval
            : throw new InputException(
                $"the range of \"{name}\" must run from a lower number to a higher, "
                    + $"and it is {interval.Low} to {interval.High}"
            );
    }
}
