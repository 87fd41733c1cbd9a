using PdSim.Modeling.Expressions;
using PdSim.Modeling.Files;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>Turns a bundle into a model, or into all of its errors. It never opens a file.</summary>
internal static class ModelReader
{
    public static readonly string[] Keys =
    [
        "format",
        "title",
        "notes",
        "currency",
        "extends",
        "thresholds",
        "time",
        "discount",
        "parameters",
        "correlations",
        "covariances",
        "draws",
        "formulas",
        "groups",
        "tables",
        "population",
        "traits",
        "attributes",
        "states",
        "dead",
        "curves",
        "cycle",
        "events",
        "partition",
        "costs",
        "qalys",
        "perspectives",
        "outcomes",
        "scenarios",
        "reference",
        "labels",
        "headline",
        "severity",
        "budget",
        "trials",
    ];

    /// <exception cref="InputException">The model is not valid.</exception>
    public static Model Read(ModelBundle bundle) => Diagnostics.Require(diagnostics => Read(bundle, diagnostics));

    private static Model Read(ModelBundle bundle, Diagnostics diagnostics)
    {
        byte[]? FileOf(string name) => bundle.Files.GetValueOrDefault(name) ?? ModelFiles.ReadBuiltIn(name);

        var merged = Inheritance.Merge(bundle.Entry, FileOf, diagnostics);
        var context = new ParseContext(diagnostics);
        var root = context.Map(merged.Root, "a model", Keys);
        context.Text(context.Required(root, "format", "a model"), "format");

        var states = PopulationSection.ReadStates(context, root);
        var traits = PopulationSection.ReadTraits(context, root);
        var attributes = AttributeSection.Read(context, root);
        var parameters = ParameterSection.Read(context, root, FileOf);
        var covariances = CovarianceSection.Read(context, merged, parameters, FileOf);
        var groups = ParameterSection.ReadFormulasAndGroups(context, root);
        var samples = new SampleSection(context, states, traits, attributes, merged.Files, FileOf);
        var population = samples.Read(root, PopulationSection.Read(context, root));
        AttributeSection.CheckStarts(context, attributes, population);
        var curves = CurveSection.Read(context, root, FileOf);
        var (structure, steps) = StructureSection.Read(context, root, states);
        var moves = steps.SelectMany(step => step.Moves).ToList();
        var categories = AmountSection.Read(context, root, moves);
        diagnostics.Warnings.AddRange(AmountSection.NeverEarned(categories, states));
        var columns = new Columns(categories, moves, states, groups, attributes);
        var time = TimeSection.Read(context, root);
        var scenarios = ScenarioSection.Read(context, root);
        var appraisal = AppraisalSection.Read(context, root, merged.Layers);

        // Tables come last, so that a header can be matched to the name that the model uses for it.
        var tables = TableSection.Read(context, root, states, population.Baseline, FileOf);
        var trials = TrialSection.Read(context, root);
        var name = Path.GetFileNameWithoutExtension(bundle.Entry);
        var model = new Model
        {
            Name = name,
            Location = new SourceLocation(bundle.Entry),
            Sha256 = bundle.ComputeSha256(),
            Title = context.Text(root["title"], "title")?.Text.Trim() ?? name,
            Notes = context.Text(root["notes"], "notes")?.Text.Trim(),
            Currency = context.Text(root["currency"], "currency")?.Text.Trim(),
            Time = time,
            Thresholds = TimeSection.ReadThresholds(context, root),
            States = states,
            Traits = traits,
            Attributes = attributes,
            Population = population,
            Definitions = context.Definitions,
            Parameters = parameters,
            Correlations = ParameterSection.ReadCorrelations(context, root, parameters, covariances),
            Groups = groups,
            Tables = tables,
            Curves = curves,
            Structure = structure,
            NeedsIndividuals = StructureSection.NeedsIndividuals(root),
            Steps = steps,
            Categories = categories,
            Perspectives = AmountSection.ReadPerspectives(context, root, categories),
            Columns = columns,
            Outcomes = OutcomeSection.Read(context, root, columns),
            Scenarios = ScenarioSection.Resolve(context, scenarios),
            Reference = ScenarioSection.ReadReference(context, root, scenarios),
            Appraisal = appraisal,
            Trials = trials,
            Warnings = diagnostics.Warnings,
        };
        model = AppraisalSection.Complete(context, model, merged.Layers);
        if (context.HasLostNames)
        {
            diagnostics.ThrowIfAny();
        }

        model = ModelRules.Check(model, diagnostics);
        diagnostics.Warnings.AddRange(LostOverrides.OfInherited(model, merged.Layers));
        return WithNewerTablesMarked(model, merged);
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
            var resolved = ResolvedScenario.Of(model, model.Reference, []);
            var stated =
                intake.Total is Name name && model.Definitions.GetValueOrDefault(name.Word)?.Expression is Literal value
                    ? [intake.Total, value]
                    : new[] { intake.Total };
            var tables = resolved
                .Needs(Definition.LeavesOf([intake.People]))
                .Select(definition => definition.Column?.Table)
                .OfType<LookupTable>();
            var newer = tables.FirstOrDefault(table =>
                merged.ReplacedTables.Contains(table.Name)
                && stated.All(total =>
                    merged.Files.IndexOf(table.Location.File) > merged.Files.IndexOf(total.Location.File)
                )
            );
            return intake with { TableNewerThanTotal = newer?.Name };
        }

        return model with
        {
            Population = model.Population with
            {
                Baseline = Marked(model.Population.Baseline)!,
                Entrants = Marked(model.Population.Entrants),
            },
        };
    }
}
