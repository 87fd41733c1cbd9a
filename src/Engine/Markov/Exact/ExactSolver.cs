namespace PdSim.Engine.Markov.Exact;

/// <summary>Follows expected numbers of people through a chain, cycle by cycle.</summary>
/// <remarks>
/// It reaches exactly what anyone could, so for both methods it is also the pass that finds the first fault.
/// </remarks>
internal static class ExactSolver
{
    public static Outcome Solve(BoundMarkovModel bound, CancellationToken cancellation)
    {
        var outcome = Outcome.For(bound.Parameters, bound.Clock, bound.Strata);
        var entryCounter = new EntryCounter(bound);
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
    /// Does work that reads only part of a chain. If it finds a fault, someone may meet another in an earlier cycle,
    /// and that is the one to report.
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
