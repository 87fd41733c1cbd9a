namespace PdSim.Modeling;

/// <summary>Checks, in every scenario, that each expression uses only names that exist and that have a value where it stands.</summary>
internal static class ModelRules
{
    private const Reads Anything = ~Reads.None;

    /// <returns>The model, if it is valid.</returns>
    public static Model Check(Model model, Findings findings)
    {
        var uses = UsesIn(model).ToList();
        var plain = new Variant(model, null, [], findings);
        CheckUses(plain, uses, findings);

        var clocks = new List<(string Scenario, Settings Settings)>();
        foreach (var scenario in model.Scenarios.Values.TakeWhile(_ => !findings.IsFull))
        {
            var variant = scenario.Overrides.Count == 0 ? plain : new Variant(model, scenario, [], findings);
            CheckUses(variant, uses, findings);
            if (findings.Count == 0 && findings.Try(() => SettingsOf(variant)) is { } settings)
            {
                clocks.Add((scenario.Name, settings));
            }
        }

        findings.ThrowIfAny();
        var reference = clocks.Find(entry => entry.Scenario == model.Reference).Settings.Clock;
        clocks.ForEach(entry => entry.Settings.RequireClock(reference, model, entry.Scenario));
        return model;
    }

    /// <summary>The names that the model's results depend on directly.</summary>
    public static IEnumerable<Expression> LeavesInUse(Model model) => UsesIn(model).Where(use => use.Within is null).SelectMany(use => use.Leaves);

    private static Settings SettingsOf(Variant variant)
    {
        var values = new ParameterValues(variant);
        Settings.Thresholds(values);
        return Settings.Of(values);
    }

    private static void CheckUses(Variant variant, List<Use> uses, Findings findings)
    {
        foreach (var use in uses)
        {
            var isInForce = use.Within is null || Chain(variant.Find(use.Within.Name, null)).Contains(use.Within);
            foreach (var leaf in isInForce ? use.Leaves : [])
            {
                if ((variant.ReadsOf(leaf) & use.Forbidden) is var found and not Reads.None)
                {
                    var word = (leaf as Name)?.Word ?? "cycles_in";
                    var blamed = variant.Needs([leaf]).FirstOrDefault(definition => definition.IsOverride && (variant.ReadsOf(definition) & use.Forbidden & ~Reads.Formula) != 0);
                    findings.Add(
                        leaf.Place,
                        $"{use.Rule}, but \"{word}\" {Describe(found, variant.Model)}",
                        blamed is not null ? $"That comes from the override of \"{blamed.Name}\" at {blamed.Place}." : use.Advice);
                }
            }
        }
    }

    // An override keeps what it replaces in force only by using its own name.
    private static IEnumerable<Definition> Chain(Definition? definition)
    {
        for (; definition is not null; definition = definition.Leaves.Any(leaf => (leaf as Name)?.Word == definition.Name) ? definition.Replaced : null)
        {
            yield return definition;
        }
    }

    private static string Describe(Reads found, Model model) =>
        model.States.Axes.Where((_, axis) => (found & BuiltInNames.AxisBit(axis)) != 0).FirstOrDefault() is { } axis ? $"depends on a person's state on \"{axis.Name}\""
        : model.Traits.Where((_, trait) => (found & BuiltInNames.TraitBit(trait)) != 0).FirstOrDefault() is { } trait ? $"depends on the trait \"{trait.Name}\""
        : (found & Reads.Counters) != 0 ? "depends on time in a state"
        : (found & Reads.Age) != 0 ? "depends on age"
        : (found & Reads.Sex) != 0 ? "depends on sex"
        : (found & Reads.Cycle) != 0 ? "depends on the cycle"
        : "is not a parameter";

    private static IEnumerable<Use> UsesIn(Model model)
    {
        const string MakeItAParameter = "Define it under parameters.";
        foreach (var parameter in model.Parameters)
        {
            Expression?[] parts = [parameter.Expression, parameter.Range?.Low, parameter.Range?.High, .. parameter.Distribution?.Arguments.Values ?? []];
            yield return new Use(parts, Anything, $"the parameter \"{parameter.Name}\" may use only other parameters", $"Move \"{parameter.Name}\" to formulas.", parameter);
        }

        yield return new Use([.. model.Time.Expressions, .. model.Thresholds], Anything, "time, discount and thresholds may use only parameters", MakeItAParameter);
        foreach (var intake in new[] { model.Population.Baseline, model.Population.Entrants }.OfType<Intake>())
        {
            yield return new Use([intake.FirstAge, intake.LastAge], Anything, "ages may use only parameters", MakeItAParameter);
            yield return new Use([intake.People], Reads.Traits | Reads.States | Reads.Counters, "people is a number for each age and sex", "Use traits or start to share people out.");
            yield return new Use([intake.Total], Reads.Person, "total is one number for everyone", "Put what varies by age and sex in people.");
            foreach (var share in intake.Start)
            {
                var later = BuiltInNames.From(BuiltInNames.AxisBit(share.State.Axis), Reads.States);
                yield return new Use([share.Share], later, "a share under start may use only earlier axes", "Axes are drawn in the order of states.");
            }
        }

        foreach (var (index, trait) in model.Traits.Index())
        {
            var forbidden = BuiltInNames.From(BuiltInNames.TraitBit(index), Reads.Traits) | Reads.States | Reads.Counters;
            yield return new Use([trait.Prevalence], forbidden, $"the prevalence of \"{trait.Name}\" may use only age, sex, year and earlier traits", "Traits are drawn in order, before states.");
        }

        yield return new Use([.. model.Categories.Select(category => category.Overall)], Reads.Person, "overall may read nothing about a person", "Use per_cycle for what each person earns.");
        yield return new Use(
            [
                .. model.Moves.SelectMany(move => new[] { move.From, move.Chance, move.Counting?.Weight }),
                .. model.Categories.SelectMany(category => category.PersonalExpressions),
                .. model.Groups.Select(group => group.Expression),
            ],
            Reads.None,
            "",
            "");
    }

    /// <param name="Within">The parameter that these expressions belong to.</param>
    private sealed record Use(Expression?[] Expressions, Reads Forbidden, string Rule, string Advice, Definition? Within = null)
    {
        public Expression[] Leaves { get; } = Definition.LeavesOf(Expressions.OfType<Expression>());
    }
}
