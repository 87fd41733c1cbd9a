using PdSim.Engine.Formulas;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine;

/// <summary>How many people of one sex enter.</summary>
/// <param name="Total">-1 if there is none.</param>
internal record CompiledIntake(EvaluationSchedule Schedule, int People, int Total)
{
    public static (int People, int Total) Nodes(ExpressionCompiler compiler, Intake intake)
    {
        var orSpread =
            intake == compiler.Resolved.Model.Population.Entrants
            && compiler.Resolved.Model.Tables.Any(table => table.Spread is [_, ..])
                ? ", or for a band that holds none of the baseline's ages, among which spread divides its total"
                : "";
        int Count(Expression count, string what) =>
            compiler.Check(
                compiler.CompileChecked(
                    count,
                    PersonState.First,
                    NodeKind.NotNegative,
                    what,
                    "A number of people may not be negative."
                ),
                count,
                NodeKind.Finite,
                what,
                $"Look for a division by zero{orSpread}."
            );
        return (
            Count(intake.People, $"people under {intake.Name}"),
            intake.Total is { } total ? Count(total, $"total under {intake.Name}") : -1
        );
    }

    public static CompiledIntake Of(ResolvedScenario resolved, Intake intake, Sex sex)
    {
        var compiler = new ExpressionCompiler(new ExpressionGraph(), resolved, sex, countersKnown: true);
        var (people, total) = Nodes(compiler, intake);
        return new(new EvaluationSchedule(compiler.Graph, [people, total], []), people, total);
    }
}

/// <summary>Works out how many people of each age and sex, or of each row of a sample, enter in a cycle.</summary>
/// <param name="intakes">The baseline's and then any entrants', for each sex.</param>
internal sealed class EntryCounter(ParameterValues parameters, Settings settings, CompiledIntake[][] intakes)
{
    private readonly Population population = parameters.Resolved.Model.Population;
    private readonly EvaluationFrame[][] frames = Array.ConvertAll(intakes, bySex =>
        Array.ConvertAll(bySex, intake => new EvaluationFrame(intake.Schedule, parameters, settings.Clock))
    );

    /// <summary>What the last cycle's people added up to, before any total scaled them.</summary>
    public double Weights { get; private set; }

    public EvaluationFrame FrameOf(int sex, int cycle) => frames[Math.Min(cycle, 1)][sex];

    /// <summary>The people of each row, or else of each sex and age, with ages changing fastest.</summary>
    public double[] Count(int cycle)
    {
        if (population.At(cycle) is not { } intake)
        {
            return [];
        }

        var compiled = intakes[Math.Min(cycle, 1)];
        double[] people = intake.Sample is { } sample ? [.. sample.Weights] : ByAgeAndSex(cycle, compiled);
        Weights = people.Sum();
        if (compiled[0].Total is var node and >= 0)
        {
            FrameOf(0, cycle).MoveTo(cycle);
            Scale(people, Value(0, cycle, node, knowsAge: false), cycle);
        }

        return people;
    }

    /// <summary>
    /// Counts everyone who will enter. The sizes of the groups are worked out again whenever they are read.
    /// </summary>
    public Census TakeCensus()
    {
        var cycles = settings.Clock.Cycles + 1;
        var groups = Enumerable.Range(0, cycles).SelectMany(Count).Where(count => count > 0);
        var census = new Census(groups, new double[cycles], new double[cycles]);
        for (var cycle = 0; cycle < cycles; cycle++)
        {
            var people = Count(cycle);
            census.ByCycle[cycle] = people.Sum();
            census.Weights[cycle] = people.Length == 0 ? 0 : Weights;
        }

        return census;
    }

    private double[] ByAgeAndSex(int cycle, CompiledIntake[] compiled)
    {
        var ages = settings.AgesAt(cycle);
        var people = new double[compiled.Length * ages.Count];
        for (var i = 0; i < people.Length; i++)
        {
            var (sex, age) = Math.DivRem(i, ages.Count);
            FrameOf(sex, cycle).MoveTo(cycle, ages.First + age);
            people[i] = Value(sex, cycle, compiled[sex].People, knowsAge: true);
        }

        return people;
    }

    private void Scale(double[] people, double total, int cycle)
    {
        if ((Weights == 0 || !double.IsFinite(Weights)) && total > 0)
        {
            var intake = population.At(cycle)!;
            var cause = Weights == 0 ? "is 0 at every age" : "adds up to more than a number can hold";
            throw intake.People.Location.Error(
                $"people under {intake.Name} {cause}, so it cannot be scaled to a total of {FaultReport.Number(total)}",
                $"in cycle {cycle}"
            );
        }

        foreach (ref var count in people.AsSpan())
        {
            count = count == 0 ? 0 : count / Weights * total;
        }
    }

    private double Value(int sex, int cycle, int node, bool knowsAge) =>
        FrameOf(sex, cycle).At(node, 0) is var value && !double.IsNaN(value)
            ? value
            : throw new CohortFault(FrameOf(sex, cycle), 0, population.Sexes[sex], null, knowsAge).Explain(node);
}
