using PdSim.Analysis.Framing;
using PdSim.Documents;
using PdSim.Engine;
using PdSim.Engine.Formulas;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;

namespace PdSim.Analysis.Comparing;

/// <summary>The QALY shortfall and its weight, by the rule of NICE's 2022 manual.</summary>
internal sealed class SeverityModifier
{
    private const int AgeLimit = 101;

    private readonly AnalysisContext context;
    private readonly GeneralPopulation general;
    private readonly HashSet<Definition> inputs;
    private readonly double usualQalys;

    private SeverityModifier(AnalysisContext context, GeneralPopulation general)
    {
        this.context = context;
        this.general = general;
        var baseline = context.Model.Population.Baseline;
        Expression?[] read =
        [
            general.DeathProbability,
            general.Utility,
            context.Model.Time.QalyDiscount,
            context.Model.Time.CycleLength,
            baseline.FirstAge,
            baseline.LastAge,
            baseline.People,
        ];
        inputs = context.Bound.Parameters.Resolved.Needs(Definition.LeavesOf(read.OfType<Expression>()));
        usualQalys = GeneralQalys(context.Bound);
    }

    public static IReadOnlyList<double> Weights { get; } = [1, 1.2, 1.7];

    /// <summary>Null if the model does not describe the general population.</summary>
    public static SeverityModifier? Of(AnalysisContext context) =>
        context.Model.Appraisal.Severity is { } general ? new(context, general) : null;

    /// <summary>The measures whose sum is the patient's QALYs.</summary>
    public static List<string> PatientMeasures(GeneralPopulation? general) =>
        general is { Qalys.Count: > 0 } ? [.. general.Qalys.Select(word => word.Text)] : [Columns.Qaly];

    /// <summary>For a model whose severity does not say which QALYs are the patient's.</summary>
    public static IEnumerable<string> Warnings(AnalysisContext context)
    {
        var model = context.Model;
        var summed = model
            .Perspectives[context.Perspective]
            .Select(index => model.Categories[index])
            .Where(category => !category.IsCost)
            .Select(category => category.Measure)
            .ToList();
        if (summed.Count > 1)
        {
            yield return $"{model.Appraisal.Severity!.Location}: the QALY shortfall counts {PlainText.List(summed)} "
                + "as the patient's own, which is wrong for a carer's QALYs. List the patient's under severity, "
                + $"as in qalys: [{summed[0]}].";
        }
    }

    /// <summary>The shortfall in one evaluation of the reference scenario.</summary>
    public SeverityResult Assess(Evaluation evaluation, Outcome outcome)
    {
        var differs = inputs.Any(input =>
            (evaluation.Iteration > 0 && input.Distribution is not null)
            || evaluation.Values.Any(held => held.Name == input.Name)
        );
        var bound = differs ? context.Solver.Bind(evaluation) : null;
        var expected = bound is null ? usualQalys : evaluation.NamingFaults(() => GeneralQalys(bound));

        // The shortfall is of a whole life, whatever years the totals cover.
        var measures = context.Measures;
        var totals = measures.Over(outcome, 1, outcome.Cycles, null);
        var qalys = PatientMeasures(general).Sum(name => totals[measures.Known(name).Column]);
        var lived = qalys / measures.PeopleAtBaseline(outcome);
        var absolute = expected - lived;
        var proportional = absolute / expected;
        return new SeverityResult
        {
            GeneralQalys = expected,
            ReferenceQalys = lived,
            Absolute = absolute,
            Proportional = proportional,
            Weight =
                Reaches(absolute, 18) || Reaches(proportional, 0.95) ? 1.7
                : Reaches(absolute, 12) || Reaches(proportional, 0.85) ? 1.2
                : 1,
        };
    }

    private static bool Reaches(double shortfall, double limit) => MeasureSet.Minus(shortfall, limit) >= 0;

    /// <summary>An expression of age, for one sex.</summary>
    private static Func<double, double> ByAge(IBoundModel bound, Expression expression, Sex sex)
    {
        var graph = new ExpressionGraph();
        var node = new ExpressionCompiler(graph, bound.Parameters.Resolved, sex, countersKnown: true).Compile(
            expression,
            PersonState.First
        );
        var frame = new EvaluationFrame(new EvaluationSchedule(graph, [node], []), bound.Parameters, bound.Clock);
        return age =>
        {
            frame.MoveTo(0, age);
            return frame.At(node, 0);
        };
    }

    private static IEnumerable<(double Age, double People)> Baseline(IBoundModel bound, Intake intake, Sex sex)
    {
        if (intake.Sample is { } sample)
        {
            return Enumerable
                .Range(0, sample.Ages.Length)
                .Where(row => sample.Sexes[row] == sex)
                .GroupBy(row => sample.Ages[row], (age, rows) => (age, rows.Sum(row => sample.Weights[row])));
        }

        var ages = bound.Settings.BaselineAges;
        var people = ByAge(bound, intake.People, sex);
        return Enumerable.Range(0, ages.Count).Select(older => (ages.First + older, people(ages.First + older)));
    }

    private double GeneralQalys(IBoundModel bound)
    {
        var qalys = 0.0;
        var everyone = 0.0;
        foreach (var sex in context.Model.Population.Sexes)
        {
            var dying = Checked(bound, general.DeathProbability, "death_probability", 0, sex);
            var utility = Checked(bound, general.Utility, "utility", -1, sex);
            foreach (var (age, people) in Baseline(bound, context.Model.Population.Baseline, sex))
            {
                everyone += people;
                var alive = 1.0;
                for (var years = 0; age + years < AgeLimit && alive * people > 0; years++)
                {
                    var left = alive * (1 - dying(age + years));
                    var discount = Math.Pow(1 + bound.Settings.QalyDiscount, years);
                    qalys += people * utility(age + years) * (alive + left) / 2 / discount;
                    alive = left;
                }
            }
        }

        return qalys > 0
            ? qalys / everyone
            : throw general.Location.Error(
                "the general population has no QALYs to fall short of",
                $"They are added up from each age at baseline until {AgeLimit}."
            );
    }

    private static Func<double, double> Checked(IBoundModel bound, Expression written, string key, int least, Sex sex)
    {
        var byAge = ByAge(bound, written, sex);
        return age =>
        {
            var value = byAge(age);
            return value >= least && value <= 1
                ? value
                : throw written.Location.Error(
                    $"the {key} of severity must lie between {least} and 1, and for a {Population.NameOf(sex)} aged "
                        + $"{FaultReport.Number(age)} it {(double.IsNaN(value) ? "has no value" : $"is {value:G6}")}",
                    $"It is needed at every age from baseline until {AgeLimit}, so a table must reach that far."
                );
        };
    }
}
