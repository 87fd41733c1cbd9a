using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;

namespace PdSim.Modeling.Scenarios;

/// <summary>Some expressions of a model, and what they may not depend on.</summary>
/// <param name="Within">The parameter that these expressions belong to.</param>
internal sealed record ExpressionUse(
    Expression?[] Expressions,
    Dependencies Forbidden,
    string Rule,
    string Advice,
    Definition? Within = null
)
{
    public Expression[] Leaves { get; init; } = Definition.LeavesOf(Expressions.OfType<Expression>());
}

/// <summary>Lists every place where a model has expressions, with the rule that holds there.</summary>
internal static class ExpressionUses
{
    private const Dependencies Anything = ~Dependencies.None;
    private const string MakeItAParameter = "Define it under parameters.";

    public static IEnumerable<ExpressionUse> In(Model model) =>
        [.. InSettings(model), .. OnEntry(model), .. InLife(model), .. InAppraisal(model.Appraisal)];

    /// <summary>These read the model's own values, under no scenario.</summary>
    public static IEnumerable<ExpressionUse> InTrials(Model model) =>
        model.Trials.Select(trial => new ExpressionUse(
            [.. trial.Expressions],
            Anything,
            "a trial may use only parameters and size",
            MakeItAParameter
        )
        {
            Leaves = trial.Leaves,
        });

    private static IEnumerable<ExpressionUse> InAppraisal(Appraisal appraisal)
    {
        yield return new ExpressionUse(
            [appraisal.Severity?.DeathProbability, appraisal.Severity?.Utility],
            (Dependencies.Person | Dependencies.Cycle) & ~(Dependencies.Age | Dependencies.Sex),
            "severity describes the general population by age and sex alone",
            "Give it a formula or a table that reads nothing else."
        );
        yield return new ExpressionUse(
            [
                .. appraisal.Budget?.Starters ?? [],
                .. appraisal.Budget?.Uptake.Values.SelectMany(shares => shares) ?? [],
            ],
            Anything,
            "a budget may use only parameters",
            MakeItAParameter
        );
    }

    private static IEnumerable<ExpressionUse> InSettings(Model model)
    {
        foreach (var parameter in model.Parameters)
        {
            Expression?[] parts =
            [
                parameter.Expression,
                parameter.Range?.Low,
                parameter.Range?.High,
                .. parameter.Distribution?.Arguments.Values ?? [],
            ];
            yield return new ExpressionUse(
                parts,
                Anything,
                $"the parameter \"{parameter.Name}\" may use only other parameters",
                $"Move \"{parameter.Name}\" to formulas.",
                parameter
            );
        }

        yield return new ExpressionUse(
            [.. model.Time.Expressions, .. model.Thresholds],
            Anything,
            "time, discount and thresholds may use only parameters",
            MakeItAParameter
        );
    }

    private static IEnumerable<ExpressionUse> OnEntry(Model model)
    {
        // Where states are listed, what people enter with is drawn in the file's order, not in order of dependence.
        var inOrder = model.NeedsIndividuals is null ? Anything : Dependencies.None;
        foreach (var intake in model.Population.Intakes)
        {
            yield return new ExpressionUse(
                [intake.FirstAge, intake.LastAge],
                Anything,
                "ages may use only parameters",
                MakeItAParameter
            );
            yield return new ExpressionUse(
                [intake.People],
                Dependencies.Person & ~(Dependencies.Age | Dependencies.Sex),
                "people is a number for each age and sex",
                "Use traits or start to share people out."
            );
            yield return new ExpressionUse(
                [intake.Total],
                Dependencies.Person,
                "total is one number for everyone",
                "Put what varies by age and sex in people."
            );
            foreach (var share in intake.Start)
            {
                var later = BuiltInNames.From(BuiltInNames.AxisBit(share.State.Axis), Dependencies.States);
                yield return new ExpressionUse(
                    [share.Share],
                    later & inOrder,
                    "a share under start may use only earlier axes",
                    "Axes are drawn in the order of states."
                );
            }
        }

        foreach (var (index, trait) in model.Traits.Index())
        {
            var later =
                BuiltInNames.From(BuiltInNames.TraitBit(index), Dependencies.Traits)
                | Dependencies.States
                | Dependencies.Counters;
            yield return new ExpressionUse(
                [trait.Prevalence],
                later & inOrder,
                $"the prevalence of \"{trait.Name}\" may use only age, sex, year and earlier traits",
                "Traits are drawn in order, before states."
            );
        }
    }

    private static IEnumerable<ExpressionUse> InLife(Model model)
    {
        yield return new ExpressionUse(
            [.. model.Categories.Select(category => category.Overall)],
            Dependencies.Person,
            "overall may read nothing about a person",
            "Use per_cycle for what each person earns."
        );
        Expression?[] held =
        [
            .. model.Traits.Select(trait => trait.Prevalence),
            .. model.Population.Intakes.SelectMany(intake => intake.Start).Select(share => share.Share),
            .. model.Attributes.SelectMany(attribute => new[] { attribute.Start, attribute.EachCycle }),
            .. model.Moves.SelectMany(move => move.Conditions),
            .. model.Categories.SelectMany(category => category.StateExpressions),
            .. model.Groups.Select(group => group.Expression),
        ];
        Expression?[] atInstants =
        [
            .. model.Moves.SelectMany(move => move.Effects),
            .. model.Categories.SelectMany(category => category.PerMove.Values),
        ];
        if (model.Structure == Structure.Events)
        {
            yield return new ExpressionUse(
                held,
                Dependencies.Instant,
                "years_in has a value only at an event's instant: in set, after, a share of to, and per_move",
                "Other values hold between events. For a rate that changes with time in a state, give the "
                    + "event a curve; for what lasts a set time, use after."
            );
            yield return new ExpressionUse(
                [.. held, .. atInstants],
                Dependencies.Counters,
                "cycles in a state are not counted under events",
                "Give the event a curve with since, or use after."
            );
            yield break;
        }

        yield return new ExpressionUse(
            [.. held, .. atInstants],
            Dependencies.Instant,
            "years_in may be used only under events",
            "In cycles, use cycles_in, or give the move a curve with since."
        );
        if (model.Structure == Structure.Partition)
        {
            yield return new ExpressionUse(
                [.. held, .. atInstants],
                Dependencies.Counters,
                "a partition does not know how long anyone has been in a state",
                "Use year or cycle, or write the model as a cycle."
            );
            yield return new ExpressionUse(
                [.. model.Moves.SelectMany(move => move.Conditions.Where(part => part != move.From))],
                Dependencies.States,
                "a curve of a partition describes the whole cohort, whatever their state",
                "For a rate that depends on the state, write the model as a cycle."
            );
        }
    }
}
