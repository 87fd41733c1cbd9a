using PdSim.Analysis.Checking;
using PdSim.Analysis.Framing;
using PdSim.Documents;
using PdSim.Modeling.Parts;

namespace PdSim.Analysis.Sensitivity;

/// <summary>Chooses what a one-way analysis varies, and between which values.</summary>
internal sealed class OneWayRanges
{
    private readonly AnalysisContext context;
    private readonly VariedInputs inputs;
    private readonly double? percent;
    private readonly List<string> dirichletMembers = [];
    private readonly List<string> withoutPercentage = [];
    private readonly List<string> unfitted = [];

    public OneWayRanges(OneWayRequest request, AnalysisContext context, VariedInputs inputs)
    {
        this.context = context;
        this.inputs = inputs;
        percent = request.Percent;
        if (percent is not (null or (> 0 and <= 100)))
        {
            throw new InputException($"the percentage must be above 0 and at most 100, and it is {percent}");
        }

        if (request.Vary.Count > 0)
        {
            Stated.AddRange(request.Vary.Select(Named));
            VariedInputs.RequireOnce(Stated.Select(interval => interval.Name));
            return;
        }

        foreach (
            var parameter in context.Model.Parameters.Where(parameter =>
                !context.Model.IdleParameters.Contains(parameter.Name)
            )
        )
        {
            Choose(parameter);
        }
    }

    /// <summary>What the user named or gave a range to. It is an error if the model is invalid at an end.</summary>
    public List<ParameterInterval> Stated { get; } = [];

    /// <summary>From a distribution or a percentage. These are left out if the model is invalid at an end.</summary>
    public List<ParameterInterval> Derived { get; } = [];

    /// <summary>Those of either kind that go to each scenario's own 95% limits.</summary>
    public List<ParameterInterval> Limits =>
        [.. Stated.Concat(Derived).Where(interval => interval.ByScenario is not null)];

    public IEnumerable<string> Warnings()
    {
        if (dirichletMembers.Count > 0)
        {
            yield return "A member of a Dirichlet group cannot move alone, so these are not varied: "
                + $"{PlainText.List(dirichletMembers, int.MaxValue)}. psa draws them together.";
        }

        if (withoutPercentage.Count > 0)
        {
            yield return "A percentage gives no range to a parameter that is 0, or that sets the time or the ages, "
                + $"so these are not varied: {PlainText.List(withoutPercentage)}.";
        }

        var moved = Limits
            .Where(interval => interval.ByScenario!.Values.Distinct().Count() > 1)
            .Select(interval => interval.Name)
            .ToList();
        if (moved.Count > 0)
        {
            yield return $"The scenarios move the distribution of {PlainText.List(moved)}, "
                + $"so each scenario takes its own 95% limits. Those of {context.Reference} are shown.";
        }

        var offCentre = ModelLint.OffCentre(
            context.Model,
            Limits.Select(interval => context.Model.Definitions[interval.Name])
        );
        foreach (var warning in unfitted.Concat(offCentre).Concat(inputs.RangeWarnings(Stated)))
        {
            yield return warning;
        }
    }

    private ParameterInterval Named(Variation? variation)
    {
        inputs.Require(variation?.Name);
        var parameter = context.Model.Definitions[variation!.Name];
        var usesLimits =
            variation is { Low: null, High: null }
            && parameter is { Range: null, Distribution.Group: null, Distribution: not null }
            && (percent is null || inputs.ValueOf(parameter.Name) == 0);
        return (usesLimits ? inputs.Limits(parameter) : null) ?? inputs.Intervals([variation], percent)[0];
    }

    private void Choose(Definition parameter)
    {
        var name = parameter.Name;
        if (parameter.Range is not null)
        {
            Stated.AddRange(inputs.Intervals([new(name)]));
        }
        else if (parameter.Distribution?.Group is not null)
        {
            dirichletMembers.Add(name);
        }
        else if (
            percent is not null
            && inputs.ValueOf(name) is not (null or 0)
            && !inputs.SetsTime(name)
            && !inputs.SetsCount(name)
        )
        {
            Derived.AddRange(inputs.Intervals([new(name)], percent));
        }
        else if (parameter.Distribution is not null && TryLimits(parameter) is { } limits)
        {
            Derived.Add(limits);
        }
        else if (percent is not null)
        {
            withoutPercentage.Add(name);
        }
    }

    private ParameterInterval? TryLimits(Definition parameter)
    {
        try
        {
            return inputs.Limits(parameter);
        }
        catch (InputException error)
        {
            unfitted.Add(
                $"{parameter.Name} is not varied, since its distribution cannot be fitted: {error.Problems[0].Message}."
            );
            return null;
        }
    }
}
