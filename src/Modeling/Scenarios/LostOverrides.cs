using PdSim.Documents;
using PdSim.Modeling.Curves;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Scenarios;

/// <summary>
/// Warns where a new value cuts a name off from a scenario's override. If <c>rate</c> is <c>0.2 * hr</c> and a scenario
/// sets <c>hr</c>, then a number in place of <c>rate</c> removes the effect of treatment.
/// </summary>
internal static class LostOverrides
{
    /// <summary>Of the names to which an analysis gives numbers of its own.</summary>
    public static IEnumerable<string> OfVaried(Model model, IEnumerable<string> scenarios, IEnumerable<string> names) =>
        from name in names
        let varied = model.Definitions[name]
        from warning in Warnings(model, scenarios, varied, Inputs(model, varied), $"Varying {name}")
        select warning;

    /// <summary>Of the overrides that a request or a case has put in the model.</summary>
    public static IEnumerable<string> OfSet(Model model, IEnumerable<string> scenarios) =>
        from set in model.Definitions.Values
        where set is { IsOverride: true, Replaced: not null }
        let lost = Inputs(model, set.Replaced!).Except(Inputs(model, set)).ToHashSet()
        from warning in Warnings(model, scenarios, set, lost, $"Setting {set.WrittenName}")
        select warning;

    /// <summary>Of the numbers that files put in place of their parents' expressions.</summary>
    /// <param name="layers">What each file says itself, in the order of merging.</param>
    public static IEnumerable<string> OfInherited(Model model, List<YamlMap> layers) =>
        from own in model.Definitions.Values
        where layers.Count > 1 && own.Kind is DefinitionKind.Parameter or DefinitionKind.Formula
        where !ValueLeaves(own).Any()
        let before = layers.Select(layer => WrittenIn(layer, own)).LastOrDefault(one => one?.Leaves.Length > 0)
        where before is not null
        let subject = $"{own.Location}: the new value of {own.Name}"
        from warning in Warnings(model, model.Scenarios.Keys, own, Inputs(model, before), subject)
        select warning;

    /// <summary>Whether a scenario replaces a name with no regard to what it would have been.</summary>
    public static bool Overrules(Scenario scenario, string name) =>
        scenario.Overrides.Any(own =>
            (CurveNames.NameOf(own.Name) ?? own.Name) == name
            && !own.Expression.Parts().Any(part => (part as Name)?.Word == own.Name)
        );

    private static IEnumerable<string> Warnings(
        Model model,
        IEnumerable<string> scenarios,
        Definition replaced,
        HashSet<string> lost,
        string subject
    )
    {
        var name = replaced.WrittenName;
        var cut = (
            from scenario in scenarios
            where lost.Count > 0 && !Overrules(model.Scenarios[scenario], name)
            from own in model.Scenarios[scenario].Overrides
            where own.Name != replaced.Name && lost.Contains(own.Name)
            select (Scenario: scenario, Name: model.Definitions[own.Name].WrittenName)
        ).ToList();
        if (cut.Count == 0)
        {
            yield break;
        }

        var where = cut.Select(one => one.Scenario).Distinct().ToList();
        var inputs = PlainText.List(cut.Select(one => one.Name).Distinct());
        var advice =
            replaced.Kind == DefinitionKind.Curve
                ? $"choose a curve that depends on {inputs} too"
                : $"give the base value a parameter of its own, {name}_base, and change that. Make {name} a formula "
                    + $"of it, such as {name}_base * {cut[0].Name}";
        yield return $"{subject} replaces its expression, so what the {(where.Count == 1 ? "scenario" : "scenarios")} "
            + $"{PlainText.List(where)} {(where.Count == 1 ? "sets" : "set")} for {inputs} no longer reaches it. "
            + $"To keep that effect, {advice}.";
    }

    /// <summary>The names from which a value is worked out, however indirectly.</summary>
    private static HashSet<string> Inputs(Model model, Definition root)
    {
        var found = new HashSet<Definition>();
        var pending = new Stack<Definition>([root]);
        while (pending.TryPop(out var next))
        {
            foreach (var name in ValueLeaves(next))
            {
                var input = (name.Word == next.Name ? next.Replaced : null)
                    ?? model.Definitions.GetValueOrDefault(name.Word);
                if (input is not null && found.Add(input))
                {
                    pending.Push(input);
                }
            }
        }

        return [.. found.Select(input => input.Name)];
    }

    // A distribution bears on a value only where it stands for one.
    private static IEnumerable<Name> ValueLeaves(Definition definition) =>
        (definition.Expression?.Parts() ?? definition.Leaves).OfType<Name>();

    private static Definition? WrittenIn(YamlMap layer, Definition own)
    {
        var node = (layer["formulas"] as YamlMap)?[own.Name] as YamlText ?? (layer["parameters"] as YamlMap)?[own.Name];
        return ((node as YamlMap)?["value"] ?? node) is YamlText text
            ? new Definition(own.Name, own.Kind, text.Location)
            {
                Expression = new Diagnostics().Try(() => ExpressionParser.Parse(text.Text, text.Location)),
            }
            : null;
    }
}
