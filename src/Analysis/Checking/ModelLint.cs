using PdSim.Documents;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;

namespace PdSim.Analysis.Checking;

/// <summary>What a reviewer would query in a valid model.</summary>
internal static class ModelLint
{
    private const double FarShare = 0.1;

    /// <param name="among">The only names of interest; null for all.</param>
    public static IEnumerable<string> UnusedParameters(Model model, IReadOnlyCollection<string>? among = null)
    {
        if (among is { Count: 0 })
        {
            return [];
        }

        var leaves = ModelRules.LeavesInUse(model).ToList();
        var used = model
            .Scenarios.Keys.SelectMany(scenario => ResolvedScenario.Of(model, scenario, []).Needs(leaves))
            .Select(definition => definition.Name)
            .ToHashSet();
        used.UnionWith(
            model
                .Parameters.SelectMany(parameter =>
                    parameter.Range is { } range ? Definition.LeavesOf([range.Low, range.High]) : []
                )
                .OfType<Name>()
                .Select(name => name.Word)
        );

        if (among is null)
        {
            var ofTrials = ParameterValues.OwnOf(model).Resolved.Needs(model.Trials.SelectMany(trial => trial.Leaves));
            used.UnionWith(ofTrials.Select(definition => definition.Name));
        }

        // A Dirichlet member that only takes up the rest of its group still shapes the others.
        var groups = model
            .Parameters.Where(parameter => used.Contains(parameter.Name))
            .Select(parameter => parameter.Distribution?.Group)
            .OfType<string>()
            .ToHashSet();
        return model
            .Parameters.Where(parameter =>
                among?.Contains(parameter.Name) != false
                && (among is not null || !model.IdleParameters.Contains(parameter.Name))
                && !used.Contains(parameter.Name)
                && !groups.Contains(parameter.Distribution?.Group ?? "")
            )
            .Select(parameter =>
                $"{parameter.Location}: the parameter \"{parameter.Name}\" is unused, so changing it changes nothing."
            );
    }

    /// <param name="everSeen">For each column of an outcome, whether it is ever above 0.</param>
    public static IEnumerable<string> Unreachable(Model model, bool[] everSeen)
    {
        var taken = model.Moves.Where(move => everSeen[model.Columns.OfMove(move.Index)]).ToList();
        var idle = model.Moves.Where(move => !everSeen[model.Columns.OfMove(move.Index)]);
        var entered = taken.SelectMany(move => move.To).ToHashSet();
        bool IsReached(AxisState state) =>
            everSeen[model.Columns.HeadCount(state)]
            || entered.Contains(state)
            || (!model.States.IsDead(state) && everSeen[model.Columns.YearsIn(state)]);

        return
        [
            .. model
                .States.All.Where(state => !IsReached(state))
                .Select(model.States.NameOf)
                .Select(state =>
                    $"{model.Definitions[state].Location}: the state \"{state}\" is unreachable: "
                    + "nobody is ever in it, in any scenario."
                ),
            .. idle.Select(move => $"{move.Location}: nobody ever takes the move \"{move.Name}\", in any scenario."),
        ];
    }

    /// <exception cref="InputException">A distribution cannot be fitted, so no draw could be made.</exception>
    public static List<string> Inputs(Model model)
    {
        var diagnostics = new Diagnostics();
        var values = ParameterValues.OwnOf(model);
        List<string> warnings =
        [
            .. model.Parameters.SelectMany(parameter => diagnostics.Try(() => Input(parameter, values)) ?? []),
        ];
        diagnostics.ThrowIfAny();
        return warnings;
    }

    /// <summary>The model with each category of QALYs counting the years in which it pays more than 1 a year.</summary>
    public static Model CountingHighQalys(Model model)
    {
        List<ConditionalAmount> AboveOne(
            IReadOnlyList<ConditionalAmount> terms,
            SourceLocation location,
            Expression years
        )
        {
            var sum = terms
                .Select(term =>
                    term.Condition is null
                        ? term.Amount
                        : new OperationCall(
                            location,
                            Operation.If,
                            term.Condition,
                            term.Amount,
                            new Literal(location, 0)
                        )
                )
                .Aggregate((Expression)new Literal(location, 0), (total, amount) =>
                    new OperationCall(location, Operation.Add, total, amount)
                );
            return
            [
                new ConditionalAmount(
                    null,
                    new OperationCall(
                        location,
                        Operation.Greater,
                        new OperationCall(location, Operation.Divide, sum, years),
                        new Literal(location, 1 + 1e-9)
                    )
                ),
            ];
        }

        return model with
        {
            Categories =
            [
                .. model.Categories.Select(category =>
                    category with
                    {
                        PerYear = category.IsCost
                            ? []
                            : AboveOne(category.PerYear, category.Location, new Literal(category.Location, 1)),
                        PerCycle = category.IsCost
                            ? []
                            : AboveOne(
                                category.PerCycle,
                                category.Location,
                                new Name(category.Location, BuiltInNames.CycleLength)
                            ),
                        PerEntry = [],
                        PerMove = new Dictionary<int, Expression>(),
                        Overall = null,
                    }
                ),
            ],
        };
    }

    public static string HighQalys(Category category, string scenario) =>
        $"{category.Location}: {category.Measure} pays someone more than 1 QALY a year in scenario \"{scenario}\". "
        + "All conditions that hold are added, so check that two do not overlap.";

    /// <summary>Warns of each of these parameters whose distribution is not centred on its value.</summary>
    public static IEnumerable<string> OffCentre(Model model, IEnumerable<Definition> parameters)
    {
        var values = ParameterValues.OwnOf(model);
        return parameters
            .Select(parameter => new Diagnostics().Try(() => OffCentre(parameter, values)))
            .OfType<string>();
    }

    public static string? OutsideRange(Definition parameter, ParameterValues values) =>
        values[parameter.Name] is { } value
        && parameter.Range is { } range
        && (values.Evaluate(range.Low), values.Evaluate(range.High)) is var (low, high)
        && !(value >= low && value <= high)
            ? $"{Named(parameter)} is {Unit.Exact.Format(value)}, outside its range of {Unit.Exact.Format(low)} to "
                + $"{Unit.Exact.Format(high)}."
            : null;

    private static string Named(Definition parameter) => $"{parameter.Location}: the parameter \"{parameter.Name}\"";

    private static List<string> Input(Definition parameter, ParameterValues values) =>
        [.. new[] { OutsideRange(parameter, values), OffCentre(parameter, values) }.OfType<string>()];

    private static string? OffCentre(Definition parameter, ParameterValues values)
    {
        if (parameter.Distribution is not { } distribution || values.Of(parameter) is not { } own)
        {
            return null;
        }

        var fit = values.Fit(parameter, own);
        var mean = values.Mean(parameter, own);
        var spread = own == 0 ? (fit.Quantile(0.975) - fit.Quantile(0.025)) / 3.92 : 0;
        return Math.Abs(mean - own) > FarShare * Math.Max(Math.Abs(own), spread)
            ? $"{Named(parameter)} is {Unit.Exact.Format(own)}, but the mean of {distribution.Text} is "
                + $"{Unit.Number.Format(mean)}, so a PSA will not be centred on the run."
            : null;
    }
}
