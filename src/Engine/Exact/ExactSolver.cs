namespace PdSim.Engine;

/// <summary>Follows expected numbers of people through a chain, cycle by cycle.</summary>
/// <remarks>It reaches exactly what anyone could, so for both methods it is also the pass that finds the first fault.</remarks>
internal static class ExactSolver
{
    public static Outcome Solve(Chain chain, CancellationToken cancellation)
    {
        var outcome = Ledger.NewOutcome(chain);
        var admissions = new Admissions(chain);
        ExpectedPeople[] sexes = [.. Enumerable.Range(0, chain.Plans.Length).Select(sex => new ExpectedPeople(chain, sex, new Ledger(chain, sex, chain.Plans[sex].Schedule, outcome), admissions))];
        for (var cycle = 0; cycle <= chain.Clock.Cycles; cycle++)
        {
            var entering = admissions.Count(cycle);
            var ages = entering.Length / sexes.Length;
            for (var sex = 0; sex < sexes.Length; sex++)
            {
                sexes[sex].Admit(cycle, entering.AsSpan(sex * ages, ages));
                sexes[sex].Advance(cycle, cancellation);
            }
        }

        return Ledger.Close(chain, outcome);
    }

    /// <summary>Does work that reads only part of a chain. If it finds a fault, someone may meet another in an earlier cycle, and that is the one to report.</summary>
    public static void ReportingFirstFault(Chain chain, Action work, CancellationToken cancellation)
    {
        try
        {
            work();
        }
        catch (InputException)
        {
            Solve(chain, cancellation);
            throw;
        }
    }
}
