using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>A scenario whose names are not yet known to exist.</summary>
internal sealed record WrittenScenario(string Name, List<(YamlText Name, Expression Expression)> Overrides);

/// <summary>Reads <c>scenarios</c> and <c>reference</c>.</summary>
internal static class ScenarioSection
{
    public static List<WrittenScenario> Read(ParseContext context, YamlMap root)
    {
        var map = context.Map(root["scenarios"], "scenarios");
        if (map.Count > Limits.Scenarios)
        {
            throw map.Location.Error(
                $"a model may have at most {Limits.Scenarios:N0} scenarios, and this one has {map.Count:N0}"
            );
        }

        var scenarios = new List<WrittenScenario>();
        foreach (var entry in map.Entries)
        {
            if (string.IsNullOrWhiteSpace(entry.Name))
            {
                context.Diagnostics.Add(entry.Key.Location, "a scenario needs a name");
            }

            var overrides = context.Map(entry.Value, $"the scenario \"{entry.Name}\"").Entries;
            scenarios.Add(
                new WrittenScenario(
                    entry.Name,
                    [
                        .. overrides.Select(set =>
                            (set.Key, context.Expression(set.Value, $"the override of \"{set.Name}\""))
                        ),
                    ]
                )
            );
        }

        return scenarios.Count == 0 ? [new WrittenScenario("base", [])] : scenarios;
    }

    public static OrderedDictionary<string, Scenario> Resolve(ParseContext context, List<WrittenScenario> scenarios)
    {
        Definition? Replacement(YamlText name, Expression expression) =>
            context.Diagnostics.IsFull
                ? null
                : context.Diagnostics.Try(() =>
                    Definition.Overridable(context.Definitions, name.Text, name.Location).OverriddenBy(expression)
                );

        var resolved = new OrderedDictionary<string, Scenario>();
        foreach (var scenario in scenarios)
        {
            var overrides =
                from set in scenario.Overrides
                let replacement = Replacement(set.Name, set.Expression)
                where replacement is not null
                select (replacement.Name, set.Expression);
            resolved.Add(scenario.Name, new Scenario(scenario.Name, [.. overrides]));
        }

        return resolved;
    }

    public static string ReadReference(ParseContext context, YamlMap root, List<WrittenScenario> scenarios)
    {
        var written = context.Text(root["reference"], "reference");
        if (written is not null && !scenarios.Exists(scenario => scenario.Name == written.Text))
        {
            context.Diagnostics.Add(
                written.Location,
                $"there is no scenario \"{written.Text}\""
                    + $"{Spelling.Hint(written.Text, scenarios.Select(scenario => scenario.Name))}"
            );
        }

        return written?.Text ?? scenarios[0].Name;
    }
}
