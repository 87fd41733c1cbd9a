using PdSim.Engine.Formulas;

namespace PdSim.Engine.Markov;

/// <summary>Works out how many people of each age and sex enter in a cycle.</summary>
internal sealed class EntryCounter(BoundMarkovModel bound)
{
    private readonly EvaluationFrame[] baseline = Array.ConvertAll(bound.BySex, compiled =>
        bound.NewFrame(compiled.Baseline.Schedule)
    );
    private readonly EvaluationFrame[] entrants = bound.BySex[0].Entrants is null
        ? []
        : Array.ConvertAll(bound.BySex, compiled => bound.NewFrame(compiled.Entrants!.Schedule));

    /// <summary>What the last cycle's people added up to, before any total scaled them.</summary>
    public double Weights { get; private set; }

    public EvaluationFrame FrameOf(int sex, int cycle) => (cycle == 0 ? baseline : entrants)[sex];

    /// <summary>The people of each sex and age; ages change fastest.</summary>
    public double[] Count(int cycle)
    {
        var ages = bound.Cohorts.AgesAt(cycle);
        if (ages.Count == 0)
        {
            return [];
        }

        var people = new double[bound.BySex.Length * ages.Count];
        Weights = 0;
        for (var i = 0; i < people.Length; i++)
        {
            var (sex, age) = Math.DivRem(i, ages.Count);
            FrameOf(sex, cycle).MoveTo(cycle, ages.First + age);
            Weights += people[i] = Value(sex, cycle, bound.BySex[sex].EntryAt(cycle).People, knowsAge: true);
        }

        if (bound.BySex[0].EntryAt(cycle).Total is var node and >= 0)
        {
            Scale(people, Value(0, cycle, node, knowsAge: false), cycle);
        }

        return people;
    }

    private void Scale(double[] people, double total, int cycle)
    {
        if ((Weights == 0 || !double.IsFinite(Weights)) && total > 0)
        {
            var intake = cycle == 0 ? bound.Model.Population.Baseline : bound.Model.Population.Entrants!;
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
            : throw new FaultReport(FrameOf(sex, cycle), 0, bound.BySex[sex].Sex, null).Explain(node, knowsAge);
}
