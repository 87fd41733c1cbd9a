using PdSim.Engine.Formulas;
using PdSim.Engine.Markov.Compiling;
using PdSim.Engine.Markov.Exact;
using PdSim.Engine.Markov.Individuals;
using PdSim.Engine.Randomness;
using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Markov;

/// <summary>The model with one draw and one scenario bound. Both solvers read it.</summary>
/// <param name="BySex">One for each sex.</param>
internal sealed record BoundMarkovModel(
    ParameterValues Parameters,
    Settings Settings,
    CompiledModel[] BySex,
    Cohorts Cohorts,
    Stratification Strata
) : IBoundModel
{
    // Replicates differ only in their random numbers, so they share these.
    private MoveThresholds? thresholds;

    public Model Model => Parameters.Resolved.Model;

    public Clock Clock => Settings.Clock;

    public EvaluationFrame NewFrame(EvaluationSchedule schedule) => new(schedule, Parameters, Clock);

    public EntryCounter NewEntryCounter() =>
        new(
            Parameters,
            Settings,
            [
                .. Model.Population.Intakes.Select(
                    (_, cycle) => Array.ConvertAll(BySex, CompiledIntake (compiled) => compiled.EntryAt(cycle))
                ),
            ]
        );

    public Census TakeCensus()
    {
        Census? census = null;
        ExactSolver.ReportingFirstFault(this, () => census = NewEntryCounter().TakeCensus(), CancellationToken.None);
        return census!.Checked(Model);
    }

    public IEnumerable<string> Notices()
    {
        var first = new OrderedDictionary<string, (int Cycle, Notice Notice)>();
        foreach (var compiled in BySex.Where(compiled => compiled.Notices.Count > 0))
        {
            var graph = compiled.Schedule.Graph;
            var frame = NewFrame(
                new EvaluationSchedule(
                    graph,
                    [.. compiled.Notices.Select(notice => notice.Node), .. graph.CarriedOn],
                    compiled.Schedule.BitOfTrait
                )
            );
            for (var cycle = 1; cycle <= Clock.Cycles; cycle++)
            {
                for (var cohort = 0; cohort < Cohorts.Count; cohort++)
                {
                    frame.MoveTo(cycle, Cohorts.AgeOf(cohort, cycle), cohort);
                    foreach (var notice in compiled.Notices)
                    {
                        if (
                            frame[notice.Node].Contains(1)
                            && !(first.TryGetValue(notice.Key, out var known) && known.Cycle <= cycle)
                        )
                        {
                            first[notice.Key] = (cycle, notice);
                        }
                    }
                }
            }
        }

        return first.Values.Select(found =>
            found.Notice.Describe($"in cycle {found.Cycle}, at {found.Cycle * Clock.CycleLength:0.##} years")
        );
    }

    public IEnumerable<int> StatesLeftBy(Move move, int axis) =>
        BySex.SelectMany(compiled => compiled.EdgesByMove[move.Index]).Select(edge => edge.Leaves.On(axis));

    public double EstimateWork(double? people)
    {
        var exact =
            Cohorts.CohortCycles
            * BySex.Sum(compiled =>
                (compiled.Cycle.Edges.Length + compiled.Cycle.PathStates.Length) * (20.0 + compiled.Profiles)
            );
        return people is { } simulated ? (2 * exact) + (simulated * Clock.Cycles) : exact;
    }

    public Outcome Solve(CancellationToken cancellation) => ExactSolver.Solve(this, cancellation);

    public ISimulation Simulate(RandomSource random, double scale, int? shardSize, CancellationToken cancellation)
    {
        thresholds ??= MoveThresholds.Of(this, cancellation);
        return new MarkovSimulation(thresholds, random, scale, shardSize);
    }

    /// <summary>Refuses a model that would not fit in memory, given the further bytes that each sex needs.</summary>
    public void CheckMemory(Func<CompiledModel, double> more, string advice)
    {
        var bytes = 0.0;
        foreach (var compiled in BySex)
        {
            var rows =
                (2.0 * Cohorts.Count * compiled.States.Length)
                + (2.0 * (compiled.Cycle.PathStates.Length + compiled.Cycle.Edges.Length));
            bytes +=
                (
                    sizeof(double)
                    * (
                        compiled.Schedule.Size
                        + compiled.Baseline.Schedule.Size
                        + (compiled.Entrants?.Schedule.Size ?? 0)
                        + (rows * compiled.Profiles)
                    )
                ) + more(compiled);
        }

        if (bytes > Limits.MemoryBytes)
        {
            throw Limits.TooLarge(
                Model,
                $"{Cohorts.Count * BySex.Length:N0} cohorts, "
                    + $"{BySex.Max(compiled => compiled.States.Length):N0} states, {BySex[0].Profiles:N0} trait "
                    + $"profiles and {Clock.Cycles:N0} cycles take {bytes / (1 << 30):N1} GB{advice}"
            );
        }
    }
}
