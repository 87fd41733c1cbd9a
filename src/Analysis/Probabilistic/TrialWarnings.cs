using PdSim.Analysis.Framing;
using PdSim.Documents;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Analysis.Probabilistic;

/// <summary>Says where a proposed trial's value will not mean what it seems to.</summary>
internal sealed class TrialWarnings
{
    private readonly AnalysisContext context;
    private readonly List<ResolvedScenario> scenarios;
    private readonly HashSet<Definition> live;

    private TrialWarnings(AnalysisContext context)
    {
        this.context = context;
        scenarios = [.. context.Scenarios.Select(name => ResolvedScenario.Of(context.Model, name, []))];
        live = [.. scenarios.SelectMany(scenario => new LiveInputs(scenario).All())];
    }

    public static IEnumerable<string> Of(IReadOnlyList<TrialDesign> designs, AnalysisContext context) =>
        designs.Count == 0
            ? []
            : designs.Select(design => design.Trial).Distinct().SelectMany(new TrialWarnings(context).Of);

    private IEnumerable<string> Of(ProposedTrial trial)
    {
        var named = $"{trial.Location}: the trial \"{trial.Name}\"";
        var read = ParameterValues.OwnOf(context.Model).Resolved.Needs(trial.DataLeaves);
        if (!read.Any(parameter => parameter.Distribution is not null))
        {
            yield return $"{named} can teach nothing, since its data read no parameter that is drawn. "
                + "A trial reads the model's own parameters, without any scenario's overrides.";
        }

        if (ReadInVain(read) is [_, ..] inVain)
        {
            yield return $"{named} reads {PlainText.List(inVain)}, on which no result depends, since every "
                + "scenario overrides it or does without it, so learning it has no value. "
                + "Leave it to be drawn in the scenario that the trial is about.";
        }

        if (context.Scenarios.Count == 1)
        {
            yield return $"{named} has no value, since with one scenario there is no choice to inform.";
        }

        var census = context.Census;
        if (trial.PeopleAffected is not null && (census.Entrants > 0 || Math.Abs(census.Baseline - 1) > 1e-9))
        {
            yield return $"{named} has people_affected, which multiplies the model's own result, but the model "
                + $"is of {PlainText.Count(census.Total, "person", "people")}"
                + $"{(census.Entrants > 0 ? " with its entrants" : "")} and not of one person. "
                + "Make it of one person, or give as people_affected the number of such populations.";
        }
    }

    /// <summary>
    /// The drawn parameters that a trial reads in vain. One that only serves the trial is no slip, unless all do.
    /// </summary>
    private List<string> ReadInVain(HashSet<Definition> read)
    {
        var drawn = context
            .Model.Parameters.Where(parameter => parameter.Distribution is not null && read.Contains(parameter))
            .ToList();
        var informs = drawn.Exists(Informs);
        return
        [
            .. from parameter in drawn
            where !informs || (IsOverridden(parameter) && !Informs(parameter))
            select parameter.Name,
        ];
    }

    private bool IsOverridden(Definition parameter) =>
        scenarios.Exists(scenario => scenario.Find(parameter.Name, null) != parameter);

    /// <summary>Whether a result depends on it, or on a parameter that is drawn with it.</summary>
    private bool Informs(Definition parameter) =>
        live.Contains(parameter)
        || context
            .Model.Correlations.PartnersOf(parameter.Name)
            .Any(other => live.Contains(context.Model.Definitions[other.Name]))
        || live.Any(other => JointOf(other) is { } joint && joint == JointOf(parameter));

    private static string? JointOf(Definition parameter) =>
        parameter.Distribution?.Group ?? parameter.Distribution?.Draws?.Table;
}
