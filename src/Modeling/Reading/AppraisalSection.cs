using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>Reads <c>confidential</c>, <c>headline</c>, <c>severity</c> and <c>budget</c>.</summary>
internal static class AppraisalSection
{
    /// <summary>Reads all that has expressions, which must be known before the tables are read.</summary>
    /// <param name="files">The model's files before merging, with the entry last.</param>
    public static Appraisal Read(ParseContext context, YamlMap root, IReadOnlyList<YamlMap> files) =>
        Appraisal.None with
        {
            ConfidentialNames = ReadConfidential(context, files, "parameters"),
            ConfidentialTables = ReadConfidential(context, files, "tables"),
            Written = root,
            Severity = ReadSeverity(context, root),
            Budget = ReadBudget(context, root),
        };

    /// <summary>Adds what names other parts of the model, and checks that those exist.</summary>
    public static Model Complete(ParseContext context, Model model, IReadOnlyList<YamlMap> files)
    {
        if (model.Population.Entrants is not null)
        {
            RefuseEntrants(context, model.Appraisal);
        }

        foreach (var (scenario, shares) in model.Appraisal.Budget?.Uptake ?? [])
        {
            if (!model.Scenarios.ContainsKey(scenario) || scenario == model.Reference)
            {
                context.Diagnostics.Add(
                    shares is [var first, ..] ? first.Location : model.Appraisal.Budget!.Location,
                    scenario == model.Reference
                        ? $"\"{scenario}\" is the reference, which everyone else gets, so it has no uptake"
                        : $"there is no scenario \"{scenario}\"{Spelling.Hint(scenario, model.Scenarios.Keys)}"
                );
            }
        }

        CheckPatientQalys(context, model);
        return model with
        {
            Appraisal = model.Appraisal with
            {
                Labels = LabelSection.Read(context, model, files),
                Headline = ReadHeadline(context, model, files[^1]),
            },
        };
    }

    private static void CheckPatientQalys(ParseContext context, Model model)
    {
        foreach (var word in context.HasLostNames ? [] : model.Appraisal.Severity?.Qalys ?? [])
        {
            var known = model.Categories.Where(category => !category.IsCost).Select(one => one.Measure).ToList();
            if (!known.Contains(word.Text))
            {
                context.Diagnostics.Add(
                    word.Location,
                    $"there is no category of QALYs \"{word.Text}\"{Spelling.Hint(word.Text, known)}"
                );
            }
        }
    }

    private static void RefuseEntrants(ParseContext context, Appraisal appraisal)
    {
        if (appraisal.Severity is { } severity)
        {
            context.Diagnostics.Add(
                severity.Location,
                "severity is measured in one cohort, and this model has entrants",
                "Remove population.entrants, or severity."
            );
        }

        if (appraisal.Budget is { } budget)
        {
            context.Diagnostics.Add(
                budget.Location,
                "budget follows one cohort from the start of treatment, and this model has entrants",
                "A model with entrants has its yearly costs already, in budget-impact.csv. Remove budget."
            );
        }
    }

    // Read file by file, so that nothing but "confidential: false" lifts a secret.
    private static HashSet<string> ReadConfidential(ParseContext context, IReadOnlyList<YamlMap> files, string section)
    {
        var names = new HashSet<string>();
        foreach (var entry in files.SelectMany(file => (file[section] as YamlMap)?.Entries ?? []))
        {
            if ((entry.Value as YamlMap)?["confidential"] is not { } node || node is YamlNull)
            {
                continue;
            }

            switch (context.Text(node, "confidential")?.Text.Trim().ToLowerInvariant())
            {
                case "true":
                    names.Add(entry.Name);
                    break;
                case "false":
                    names.Remove(entry.Name);
                    break;
                case { } other:
                    context.Diagnostics.Add(node.Location, $"confidential is true or false, and it is \"{other}\"");
                    break;
            }
        }

        return names;
    }

    private static List<string> ReadHeadline(ParseContext context, Model model, YamlMap entry)
    {
        var words = context.Words(entry["headline"] is YamlNull ? null : entry["headline"], "headline");
        var measures = LabelSection.MeasuresOf(model).ToList();
        foreach (var word in words.Where(word => !measures.Contains(word.Text) && !context.HasLostNames))
        {
            context.Diagnostics.Add(
                word.Location,
                $"there is no measure \"{word.Text}\"{Spelling.Hint(word.Text, measures)}"
            );
        }

        return [.. words.Select(word => word.Text)];
    }

    private static GeneralPopulation? ReadSeverity(ParseContext context, YamlMap root)
    {
        var map = context.Map(root["severity"], "severity", "death_probability", "utility", "qalys");
        Expression Read(string key) => context.Expression(context.Required(map, key, "severity"), key);
        if (map["qalys"] is YamlList { Items: [] } none)
        {
            context.Diagnostics.Add(none.Location, "the qalys of severity need at least one category");
        }

        return root["severity"] is YamlMap
            ? new(map.Location, Read("death_probability"), Read("utility"))
            {
                Qalys = context.Words(map["qalys"] is YamlNull ? null : map["qalys"], "the qalys of severity"),
            }
            : null;
    }

    private static UptakePlan? ReadBudget(ParseContext context, YamlMap root)
    {
        var map = context.Map(root["budget"], "budget", "starters", "uptake");
        if (root["budget"] is not YamlMap)
        {
            return null;
        }

        var starters = ReadYears(context, context.Required(map, "starters", "budget"), "starters");
        var written = context.Required(map, "uptake", "budget");
        if (written is YamlMap { Count: 0 })
        {
            context.Diagnostics.Add(written.Location, "uptake needs at least one scenario");
        }

        var uptake = new OrderedDictionary<string, IReadOnlyList<Expression>>();
        foreach (var entry in context.Map(written, "uptake").Entries)
        {
            var shares = ReadYears(context, entry.Value, $"the uptake of \"{entry.Name}\"");
            uptake[entry.Name] = shares;
            if (shares.Count > 0 && starters.Count > 0 && shares.Count != starters.Count)
            {
                context.Diagnostics.Add(
                    entry.Value.Location,
                    $"starters has {starters.Count} years, but the uptake of \"{entry.Name}\" has {shares.Count}",
                    "Give one number for each year, with no thousands separator."
                );
            }
        }

        return new UptakePlan(map.Location, starters, uptake);
    }

    private static List<Expression> ReadYears(ParseContext context, YamlNode node, string what)
    {
        if (node is YamlList { Items: [] })
        {
            context.Diagnostics.Add(node.Location, $"{what} needs a number for at least one year");
        }

        return [.. context.List(node, what).Select(item => context.Expression(item, $"a year of {what}"))];
    }
}
