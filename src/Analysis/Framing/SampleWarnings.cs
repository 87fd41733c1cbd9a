using PdSim.Documents;
using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Analysis.Framing;

/// <summary>Warns where a change is made to how people start, but a sample's column says how they do.</summary>
internal static class SampleWarnings
{
    /// <summary>For what a scenario or the request overrides.</summary>
    public static IEnumerable<string> OfOverrides(AnalysisContext context) =>
        Of(context, definition => definition.IsOverride);

    public static IEnumerable<string> OfVaried(AnalysisContext context, IReadOnlyCollection<string> varied) =>
        Of(context, definition => varied.Contains(definition.Name));

    private static IEnumerable<string> Of(AnalysisContext context, Func<Definition, bool> isChanged)
    {
        var model = context.Model;
        List<ResolvedScenario>? scenarios = null;
        foreach (var intake in model.Population.Intakes.Where(intake => intake.Sample is not null))
        {
            scenarios ??= [.. context.Scenarios.Select(scenario => ResolvedScenario.Of(model, scenario, []))];
            foreach (var variable in intake.Sample!.Given.Keys)
            {
                var leaves = Definition.LeavesOf(EntryOrder.WithoutSample(model, intake, variable));
                var changed = scenarios
                    .SelectMany(scenario => scenario.Needs(leaves))
                    .Where(isChanged)
                    .Select(definition => definition.WrittenName)
                    .Distinct()
                    .ToList();
                if (changed.Count > 0)
                {
                    yield return Warning(model, intake, variable, changed);
                }
            }
        }
    }

    private static string Warning(Model model, Intake intake, Variable variable, List<string> changed) =>
        $"{intake.Sample!.Location}: the sample under {intake.Name} has a column for \"{model.NameOf(variable)}\", so "
        + $"changing {PlainText.List(changed)} does not change its "
        + (variable.Kind == VariableKind.Trait ? "prevalence" : "start")
        + (intake.Sample.Gives(variable) ? " there. " : " there, except where a cell is missing. ")
        + "To change what the sample gives, make the change in a formula that reads it, or in a move.";
}
