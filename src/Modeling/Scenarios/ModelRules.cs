using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Scenarios;

/// <summary>
/// Checks, in every scenario, that each expression uses only names that exist and that have a value where it stands.
/// </summary>
internal static class ModelRules
{
    private const Dependencies Anything = ~Dependencies.None;

    /// <returns>The model, if it is valid.</returns>
    public static Model Check(Model model, Diagnostics diagnostics)
    {
        var uses = UsesIn(model).ToList();
        var plain = new ResolvedScenario(model, null, [], diagnostics);
        CheckUses(plain, uses, diagnostics);

        var clocks = new List<(string Scenario, Settings Settings)>();
        foreach (var scenario in model.Scenarios.Values.TakeWhile(_ => !diagnostics.IsFull))
        {
            var resolved =
                scenario.Overrides.Count == 0 ? plain : new ResolvedScenario(model, scenario, [], diagnostics);
            CheckUses(resolved, uses, diagnostics);
            if (diagnostics.Count == 0 && diagnostics.Try(() => SettingsOf(resolved)) is { } settings)
            {
                clocks.Add((scenario.Name, settings));
            }
        }

        diagnostics.ThrowIfAny();
        var reference = clocks.Find(entry => entry.Scenario == model.Reference).Settings.Clock;
        clocks.ForEach(entry => entry.Settings.RequireClock(reference, model, entry.Scenario));
        return model;
    }

    /// <summary>The names that the model's results depend on directly.</summary>
    public static IEnumerable<Expression> LeavesInUse(Model model) =>
        UsesIn(model).Where(use => use.Within is null).SelectMany(use => use.Leaves);

    private static Settings SettingsOf(ResolvedScenario resolved)
    {
        var values = new ParameterValues(resolved);
        Settings.Thresholds(values);
        return Settings.Of(values);
    }

    private static void CheckUses(ResolvedScenario resolved, List<ExpressionUse> uses, Diagnostics diagnostics)
    {
        foreach (var use in uses)
        {
            var isInForce = use.Within is null || InForce(resolved.Find(use.Within.Name, null)).Contains(use.Within);
            foreach (var leaf in isInForce ? use.Leaves : [])
            {
                var found = resolved.DependenciesOf(leaf) & use.Forbidden;
                if (found != Dependencies.None)
                {
                    var word = (leaf as Name)?.Word ?? "cycles_in";
                    var blamed = resolved
                        .Needs([leaf])
                        .FirstOrDefault(definition =>
                            definition.IsOverride
                            && (resolved.DependenciesOf(definition) & use.Forbidden & ~Dependencies.Formula) != 0
                        );
                    diagnostics.Add(
                        leaf.Location,
                        $"{use.Rule}, but \"{word}\" {Describe(found, resolved.Model)}",
                        blamed is not null
                            ? $"That comes from the override of \"{blamed.Name}\" at {blamed.Location}."
                            : use.Advice
                    );
                }
            }
        }
    }

    // An override keeps what it replaces in force only by using its own name.
    private static IEnumerable<Definition> InForce(Definition? definition)
    {
        while (definition is not null)
        {
            yield return definition;
            var name = definition.Name;
            definition = definition.Leaves.Any(leaf => (leaf as Name)?.Word == name) ? definition.Replaced : null;
        }
    }

    private static string Describe(Dependencies found, Model model)
    {
        bool Has(Dependencies bits) => (found & bits) != 0;
        var axis = model.States.Axes.Where((_, index) => Has(BuiltInNames.AxisBit(index))).FirstOrDefault();
        var trait = model.Traits.Where((_, index) => Has(BuiltInNames.TraitBit(index))).FirstOrDefault();
        return found switch
        {
            _ when axis is not null => $"depends on a person's state on \"{axis.Name}\"",
            _ when trait is not null => $"depends on the trait \"{trait.Name}\"",
            _ when Has(Dependencies.Counters) => "depends on time in a state",
            _ when Has(Dependencies.Age) => "depends on age",
            _ when Has(Dependencies.Sex) => "depends on sex",
            _ when Has(Dependencies.Cycle) => "depends on the cycle",
            _ => "is not a parameter",
        };
    }

    private static IEnumerable<ExpressionUse> UsesIn(Model model)
    {
        const string MakeItAParameter = "Define it under parameters.";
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
        foreach (var intake in new[] { model.Population.Baseline, model.Population.Entrants }.OfType<Intake>())
        {
            yield return new ExpressionUse(
                [intake.FirstAge, intake.LastAge],
                Anything,
                "ages may use only parameters",
                MakeItAParameter
            );
            yield return new ExpressionUse(
                [intake.People],
                Dependencies.Traits | Dependencies.States | Dependencies.Counters,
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
                    later,
                    "a share under start may use only earlier axes",
                    "Axes are drawn in the order of states."
                );
            }
        }

        foreach (var (index, trait) in model.Traits.Index())
        {
            var forbidden =
                BuiltInNames.From(BuiltInNames.TraitBit(index), Dependencies.Traits)
                | Dependencies.States
                | Dependencies.Counters;
            yield return new ExpressionUse(
                [trait.Prevalence],
                forbidden,
                $"the prevalence of \"{trait.Name}\" may use only age, sex, year and earlier traits",
                "Traits are drawn in order, before states."
            );
        }

        yield return new ExpressionUse(
            [.. model.Categories.Select(category => category.Overall)],
            Dependencies.Person,
            "overall may read nothing about a person",
            "Use per_cycle for what each person earns."
        );
        yield return new ExpressionUse(
            [
                .. model.Moves.SelectMany(move => new[] { move.From, move.Chance, move.Counting?.Weight }),
                .. model.Categories.SelectMany(category => category.PersonalExpressions),
                .. model.Groups.Select(group => group.Expression),
            ],
            Dependencies.None,
            "",
            ""
        );
    }

    /// <param name="Within">The parameter that these expressions belong to.</param>
    private sealed record ExpressionUse(
        Expression?[] Expressions,
        Dependencies Forbidden,
        string Rule,
        string Advice,
        Definition? Within = null
    )
    {
        public Expression[] Leaves { get; } = Definition.LeavesOf(Expressions.OfType<Expression>());
    }
}
