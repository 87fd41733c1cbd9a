namespace PdSim.Engine.Markov.Exact;

/// <summary>Follows expected numbers of people through a model, cycle by cycle.</summary>
/// <remarks>
/// It visits exactly the states that people can reach, so both methods rely on it to find a model's first fault.
/// </remarks>
internal static class ExactSolver
{
    public static Outcome Solve(BoundMarkovModel bound, CancellationToken cancellation)
    {
        var outcome = Outcome.For(bound.Parameters, bound.Clock, bound.Strata);
        var entryCounter = bound.NewEntryCounter();
        CohortTrace[] sexes =
        [
            .. Enumerable
                .Range(0, bound.BySex.Length)
                .Select(sex => new CohortTrace(
                    bound,
                    sex,
                    new RewardAccumulator(bound, sex, bound.BySex[sex].Schedule, outcome),
                    entryCounter
                )),
        ];
        for (var cycle = 0; cycle <= bound.Clock.Cycles; cycle++)
        {
            var entering = entryCounter.Count(cycle);
            var ages = entering.Length / sexes.Length;
            for (var sex = 0; sex < sexes.Length; sex++)
            {
                sexes[sex].Admit(cycle, entering.AsSpan(sex * ages, ages));
                sexes[sex].Advance(cycle, cancellation);
            }
        }

        return outcome.Checked(bound.Parameters.Resolved);
    }

    /// <summary>
    /// Runs work that evaluates only part of a model. If that finds a fault, solves the whole model, so that the fault
    /// reported is the earliest one.
    /// </summary>
    public static void ReportingFirstFault(BoundMarkovModel bound, Action work, CancellationToken cancellation)
    {
        try
        {
            work();
        }
        catch (InputException)
        {
            Solve(bound, cancellation);
            throw;
        }
    }
}
