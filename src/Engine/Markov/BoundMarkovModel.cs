using PdSim.Engine.Formulas;
using PdSim.Engine.Markov.Compiling;
using PdSim.Modeling;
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
)
{
    public Model Model => Parameters.Resolved.Model;

    public Clock Clock => Settings.Clock;

    public EvaluationFrame NewFrame(EvaluationSchedule schedule) => new(schedule, Parameters, Clock);

    /// <summary>Refuses a chain whose frames and cohorts, with so many more bytes for each plan, would not fit.</summary>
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
            throw StateList.TooLarge(
                Model,
                $"{Cohorts.Count * BySex.Length:N0} cohorts, {BySex.Max(compiled => compiled.States.Length):N0} states, {BySex[0].Profiles:N0} trait profiles and {Clock.Cycles:N0} cycles take {bytes / (1 << 30):N1} GB{advice}"
            );
        }
    }
}
