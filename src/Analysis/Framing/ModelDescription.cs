using PdSim.Engine;
using PdSim.Modeling;
using PdSim.Modeling.Curves;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Analysis.Framing;

/// <summary>Puts enough of a model into its result for the result to be read and reported alone.</summary>
internal static class ModelDescription
{
    private const int MostScenariosSearched = 8;
    private const string Continuous = "continuous";

    public static ModelSummary Of(AnalysisContext context)
    {
        var model = context.Model;
        var settings = context.Bound.Settings;
        return new ModelSummary
        {
            Name = model.Name,
            Title = model.Title,
            Sha256 = model.Sha256,
            Notes = model.Notes,
            Currency = model.Currency,
            Time = new TimeSummary
            {
                Cycles = settings.Clock.Cycles,
                CycleLength = settings.Clock.CycleLength,
                Start = settings.Clock.Start,
                Counting = model.Structure == Structure.Events ? Continuous : model.Time.Counting.Text,
                CostDiscount = settings.CostDiscount,
                QalyDiscount = settings.QalyDiscount,
                DiscountAt =
                    model.Structure == Structure.Events
                        ? Continuous
                        : model.Time.DiscountAt.ToString().ToLowerInvariant(),
            },
            Population = new PopulationSummary
            {
                Baseline = context.Census.Baseline,
                Entrants = context.Census.Entrants,
                Sexes = [.. model.Population.Sexes.Select(Population.NameOf)],
                YoungestAge = MeasureSet.TidyAge(settings.YoungestOnEntry),
                OldestAge = MeasureSet.TidyAge(settings.OldestOnEntry),
                Traits = [.. model.Traits.Select(trait => trait.Name)],
            },
            States = model.States.Axes.ToDictionary(axis => axis.Name, axis => axis.States),
            Dead = [.. model.States.Dead.Order().Select(dead => model.States.NameOf(new(0, dead)))],
            Moves = Moves(context),
            Structure = model.Structure == Structure.Cycle ? null : model.Structure.ToString().ToLowerInvariant(),
            Categories =
            [
                .. model.Perspectives[context.Perspective].Select(category => model.Categories[category].Measure),
            ],
            Measures = context
                .Measures.All.Concat(context.Measures.ComparisonOutcomes)
                .ToDictionary(measure => measure.Name, measure => measure.Kind),
            MoneyOutcomes = MoneyOutcomes.Of(model) is [_, ..] money ? money : null,
            Labels = model.Appraisal.Labels.Count > 0 ? model.Appraisal.Labels : null,
            Headline = model.Appraisal.Headline.Count > 0 ? model.Appraisal.Headline : null,
            Parameters = Parameters(model),
            Scenarios = context.Scenarios.ToDictionary(
                name => name,
                IReadOnlyDictionary<string, string> (name) =>
                    model
                        .Scenarios[name]
                        .Overrides.ToDictionary(
                            set => CurveNames.NameOf(set.Name) ?? set.Name,
                            set => set.Expression.Text
                        )
            ),
            Tables =
            [
                .. model.Tables.Select(table =>
                    table.Summary with
                    {
                        Confidential = model.Appraisal.ConfidentialTables.Contains(table.Name),
                    }
                ),
            ],
        };
    }

    private static List<MoveSummary> Moves(AnalysisContext context)
    {
        var model = context.Model;
        var searched = new List<IBoundModel> { context.Bound };
        IEnumerable<AxisState> Left(Move move)
        {
            var axis = move.Destinations.FirstOrDefault().Axis;
            return searched
                .SelectMany(bound => bound.StatesLeftBy(move, axis))
                .Distinct()
                .Order()
                .Select(state => new AxisState(axis, state));
        }

        // A move may be open only under some treatment.
        foreach (var scenario in context.Scenarios.Take(MostScenariosSearched))
        {
            if (model.Moves.Any(move => !Left(move).Any()))
            {
                searched.Add(context.Solver.Bind(new Evaluation(scenario)));
            }
        }

        return
        [
            .. model.Steps.SelectMany(
                (step, index) =>
                    step.Moves.Select(move => new MoveSummary
                    {
                        Name = move.Name,
                        Step = index + 1,
                        From = move.From.Text,
                        Leaves = [.. Left(move).Select(model.States.NameOf)],
                        To = [.. move.Destinations.Select(model.States.NameOf)],
                        Rate =
                            move.Hazard is { } hazard ? Describe(hazard, model)
                            : move.IsRate ? move.Chance!.Text
                            : null,
                        Probability = move.IsRate || move.After is not null ? null : move.Chance?.Text ?? "rest",
                        After = move.After?.Text,
                        Shares =
                            move.Shares.Count == 0
                                ? null
                                : move.Shares.ToDictionary(
                                    share => model.States.NameOf(share.State),
                                    share => share.Share?.Text ?? "rest"
                                ),
                        Set =
                            move.Set.Count == 0
                                ? null
                                : move.Set.ToDictionary(
                                    set => model.Attributes[set.Attribute].Name,
                                    set => set.Value.Text
                                ),
                    })
            ),
        ];
    }

    private static string Describe(CurveHazard hazard, Model model)
    {
        var since = hazard.Axis >= 0 ? model.States.Axes[hazard.Axis].Name : hazard.Since.ToString().ToLowerInvariant();
        (string Key, string? Text)[] keys =
        [
            ("curve", hazard.Curve.Text),
            ("since", since),
            ("offset", hazard.Offset?.Text),
            ("hazard ratio", hazard.Ratio?.Text),
            ("at least", hazard.AtLeast?.Text),
        ];
        return string.Join("; ", keys.Where(key => key.Text is not null).Select(key => $"{key.Key} {key.Text}"));
    }

    public static List<ParameterSummary> Parameters(Model model)
    {
        var values = ParameterValues.OwnOf(model);
        double? End(Expression? end) =>
            end is not null && end.Parts().All(part => part is not Name name || values[name.Word] is not null)
                ? MeasureSet.Defined(values.Evaluate(end))
                : null;

        return
        [
            .. model.Parameters.Select(parameter => new ParameterSummary
            {
                Name = parameter.Name,
                Confidential = model.Appraisal.ConfidentialNames.Contains(parameter.Name),
                Idle = model.IdleParameters.Contains(parameter.Name),
                Value = MeasureSet.Defined(values[parameter.Name] ?? double.NaN),
                Expression = model.Definitions[parameter.Name].Expression is { } expression and not Literal
                    ? expression.Text
                    : null,
                Low = End(parameter.Range?.Low),
                High = End(parameter.Range?.High),
                Distribution = values.Of(parameter) is null ? null : parameter.Distribution?.Text,
                Source = model.Definitions[parameter.Name].IsOverride ? "Set for this run" : parameter.Source,
            }),
        ];
    }
}
