namespace PdSim.Modeling;

/// <summary>Turns a bundle into a model, or into all of its errors. It never opens a file.</summary>
internal static class ModelReader
{
    public static readonly string[] Keys =
    [
        "format", "title", "notes", "currency", "extends", "thresholds", "time", "discount", "parameters", "correlations", "formulas", "groups", "tables",
        "population", "traits", "states", "dead", "cycle", "costs", "qalys", "perspectives", "outcomes", "scenarios", "reference",
    ];

    /// <exception cref="InputException">The model is not valid.</exception>
    public static Model Read(ModelBundle bundle) => Findings.Require(findings => Read(bundle, findings));

    private static Model Read(ModelBundle bundle, Findings findings)
    {
        byte[]? FileOf(string name) => bundle.Files.GetValueOrDefault(name) ?? ModelFiles.ReadBuiltIn(name);

        var merged = Inheritance.Merge(bundle.Entry, FileOf, findings);
        var reading = new Reading(findings);
        var root = reading.Map(merged.Root, "a model", Keys);
        reading.Text(reading.Required(root, "format", "a model"), "format");

        var states = PopulationSection.ReadStates(reading, root);
        var traits = PopulationSection.ReadTraits(reading, root);
        var parameters = ParameterSection.Read(reading, root);
        var groups = ParameterSection.ReadFormulasAndGroups(reading, root);
        var population = PopulationSection.Read(reading, root);
        var steps = CycleSection.Read(reading, root);
        var moves = steps.SelectMany(step => step.Moves).ToList();
        var categories = AmountSection.Read(reading, root, moves);
        findings.Warnings.AddRange(AmountSection.NeverEarned(categories, states));
        var columns = new Columns(categories, moves, states, groups);
        var time = TimeSection.Read(reading, root);
        var scenarios = ScenarioSection.Read(reading, root);

        // Tables come last, so that a header can be matched to the name that the model uses for it.
        var tables = TableSection.Read(reading, root, states, population.Baseline, FileOf);
        var name = Path.GetFileNameWithoutExtension(bundle.Entry);
        var model = new Model
        {
            Name = name,
            Place = new Place(bundle.Entry),
            Sha256 = bundle.ComputeSha256(),
            Title = reading.Text(root["title"], "title")?.Text.Trim() ?? name,
            Notes = reading.Text(root["notes"], "notes")?.Text.Trim(),
            Currency = reading.Text(root["currency"], "currency")?.Text.Trim(),
            Time = time,
            Thresholds = TimeSection.ReadThresholds(reading, root),
            States = states,
            Traits = traits,
            Population = population,
            Definitions = reading.Definitions,
            Parameters = parameters,
            Correlations = ParameterSection.ReadCorrelations(reading, root, parameters),
            Groups = groups,
            Tables = tables,
            Steps = steps,
            Categories = categories,
            Perspectives = AmountSection.ReadPerspectives(reading, root, categories),
            Columns = columns,
            Outcomes = OutcomeSection.Read(reading, root, columns),
            Scenarios = ScenarioSection.Resolve(reading, scenarios),
            Reference = ScenarioSection.ReadReference(reading, root, scenarios),
            Warnings = findings.Warnings,
        };
        if (reading.HasLostNames)
        {
            findings.ThrowIfAny();
        }

        return WithNewerTablesMarked(ModelRules.Check(model, findings), merged);
    }

    private static Model WithNewerTablesMarked(Model model, MergedModel merged)
    {
        Intake? Marked(Intake? intake)
        {
            if (intake?.Total is null || merged.ReplacedTables.Count == 0)
            {
                return intake;
            }

            // A total is restated by rewriting it, or by giving its parameter a new value.
            var variant = Variant.Of(model, model.Reference, []);
            var stated = intake.Total is Name name && model.Definitions.GetValueOrDefault(name.Word)?.Expression is Literal value ? [intake.Total, value] : new[] { intake.Total };
            var tables = variant.Needs(Definition.LeavesOf([intake.People])).Select(definition => definition.Column?.Table).OfType<LookupTable>();
            var newer = tables.FirstOrDefault(table =>
                merged.ReplacedTables.Contains(table.Name) && stated.All(total => merged.Files.IndexOf(table.Place.File) > merged.Files.IndexOf(total.Place.File)));
            return intake with { TableNewerThanTotal = newer?.Name };
        }

        return model with { Population = model.Population with { Baseline = Marked(model.Population.Baseline)!, Entrants = Marked(model.Population.Entrants) } };
    }
}
