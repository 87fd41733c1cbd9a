using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Scenarios;

/// <summary>
/// Checks, in every scenario, that each expression uses only names that exist and that have a value where it stands.
/// </summary>
internal static class ModelRules
{
    /// <returns>The model, if it is valid.</returns>
    public static Model Check(Model model, Diagnostics diagnostics)
    {
        var uses = ExpressionUses.In(model).ToList();
        var plain = new ResolvedScenario(model, null, [], diagnostics);
        CheckUses(plain, [.. uses, .. ExpressionUses.InTrials(model)], diagnostics);

        List<Expression> inUse = [.. uses.Where(use => use.Within is null).SelectMany(use => use.Leaves)];
        var idle = plain
            .Needs(model.Curves.Select(curve => new Name(curve.Location, curve.Name)))
            .Where(definition => definition.Kind == DefinitionKind.Parameter)
            .Select(parameter => parameter.Name)
            .ToHashSet();
        var clocks = new List<(string Scenario, Settings Settings)>();
        foreach (var scenario in model.Scenarios.Values.TakeWhile(_ => !diagnostics.IsFull))
        {
            var resolved =
                scenario.Overrides.Count == 0 ? plain : new ResolvedScenario(model, scenario, [], diagnostics);
            CheckUses(resolved, uses, diagnostics);
            if (diagnostics.Count == 0 && model.NeedsIndividuals is not null)
            {
                foreach (var intake in model.Population.Intakes)
                {
                    diagnostics.Try(() => EntryOrder.Of(resolved, intake));
                }
            }

            idle.ExceptWith(idle.Count == 0 ? [] : resolved.Needs(inUse).Select(definition => definition.Name));
            if (diagnostics.Count == 0 && diagnostics.Try(() => SettingsOf(resolved)) is { } settings)
            {
                clocks.Add((scenario.Name, settings));
            }
        }

        diagnostics.ThrowIfAny();
        var reference = clocks.Find(entry => entry.Scenario == model.Reference).Settings.Clock;
        clocks.ForEach(entry => entry.Settings.RequireClock(reference, model, entry.Scenario));
        return model with { IdleParameters = idle };
    }

    /// <summary>The names that the model's results depend on directly.</summary>
    public static IEnumerable<Expression> LeavesInUse(Model model) =>
        ExpressionUses.In(model).Where(use => use.Within is null).SelectMany(use => use.Leaves);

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
                    var word = (leaf as Name)?.Word ?? ((TimeInState)leaf).Function;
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
            _ when Has(Dependencies.Instant) => "reads an axis's clock, with years_in",
            _ when Has(Dependencies.Attributes) => "depends on an attribute",
            _ when axis is not null => $"depends on a person's state on \"{axis.Name}\"",
            _ when trait is not null => $"depends on the trait \"{trait.Name}\"",
            _ when Has(Dependencies.Counters) => "depends on time in a state",
            _ when Has(Dependencies.Age) => "depends on age",
            _ when Has(Dependencies.Sex) => "depends on sex",
            _ when Has(Dependencies.Cycle) => "depends on the cycle",
            _ => "is not a parameter",
        };
    }
}
