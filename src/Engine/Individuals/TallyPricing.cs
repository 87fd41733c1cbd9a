namespace PdSim.Engine;

/// <summary>Rebuilds who was where from the counts of moves, and prices that in a fixed order.</summary>
internal sealed class TallyPricing(Simulation simulation, Tally tally)
{
    private readonly Chain chain = simulation.Chain;

    public Outcome Price()
    {
        var outcome = Ledger.NewOutcome(chain);
        for (var sex = 0; sex < chain.Plans.Length; sex++)
        {
            Price(sex, new Ledger(chain, sex, chain.Plans[sex].Pricing, outcome));
        }

        return Ledger.Close(chain, outcome);
    }

    private void Price(int sex, Ledger ledger)
    {
        var plan = chain.Plans[sex];
        var (flows, onCourse) = (new Flows(plan), new int[plan.Cycle.Courses.Length * plan.Kinds]);
        var inState = new int[chain.Cohorts.Count][];
        for (var cycle = 0; cycle <= simulation.Cycles; cycle++)
        {
            ledger.Begin(cycle);
            for (var cohort = 0; cohort < inState.Length && chain.Cohorts[cohort].FirstCycle <= cycle; cohort++)
            {
                // The baseline is made in the first tick.
                if (tally.Of(sex, cohort, Math.Max(cycle, 1)) is not { } counts)
                {
                    continue;
                }

                ledger.TurnTo(cohort);
                var people = inState[cohort] ??= new int[flows.Started.Length];
                var baseline = cycle <= 1 ? Entered(plan, counts, 0, cycle == 0 ? people : null) : null;
                if (cycle == 0)
                {
                    ledger.CountBaseline(baseline ?? new double[people.Length]);
                    continue;
                }

                ledger.Enter(baseline, plan.Entrants is null ? null : Entered(plan, counts, cycle, people));
                Advance(plan, people, counts, onCourse, flows);
                ledger.Price(flows);
            }
        }
    }

    /// <summary>The real people who entered, by state and kind; null if nobody did.</summary>
    /// <param name="inState">Takes the simulated ones.</param>
    private double[]? Entered(Plan plan, int[] counts, int entryCycle, int[]? inState)
    {
        var (route, kinds) = (plan.Routing.EntryAt(entryCycle), plan.Kinds);
        var own = counts.AsSpan(plan.Routing.EntryCounts(entryCycle));
        var made = own.Slice(route.Counts, kinds);
        if (!made.ContainsAnyExcept(0))
        {
            return null;
        }

        var (onCourse, entered) = (new int[route.Passage.Courses.Length * kinds], new double[plan.States.Length * kinds]);
        made.CopyTo(onCourse);
        Follow(route.Passage, own, onCourse, kinds);
        foreach (var ending in route.Passage.Endings)
        {
            for (var kind = 0; kind < kinds; kind++)
            {
                var count = onCourse[(ending.Course * kinds) + kind];
                entered[(ending.Last * kinds) + kind] += count / simulation.Scale;
                inState?[(ending.Last * kinds) + kind] += count;
            }
        }

        return entered;
    }

    private void Advance(Plan plan, int[] inState, int[] counts, int[] onCourse, Flows flows)
    {
        var (passage, kinds) = (plan.Cycle, plan.Kinds);
        Array.Clear(onCourse);
        for (var state = 0; state < passage.Starts.Length; state++)
        {
            inState.AsSpan(state * kinds, kinds).CopyTo(onCourse.AsSpan(passage.Starts[state] * kinds));
        }

        ToRealPeople(inState, flows.Started);
        ToRealPeople(counts, flows.Moved);
        Follow(passage, counts, onCourse, kinds);
        Array.Clear(inState);
        for (var index = 0; index < passage.Endings.Length; index++)
        {
            var ending = passage.Endings[index];
            for (var kind = 0; kind < kinds; kind++)
            {
                var count = onCourse[(ending.Course * kinds) + kind];
                flows.Ended[(index * kinds) + kind] = count / simulation.Scale;
                inState[(ending.Last * kinds) + kind] += count;
            }
        }
    }

    private static void Follow(Passage passage, ReadOnlySpan<int> moved, int[] onCourse, int kinds)
    {
        foreach (var stage in passage.Stages)
        {
            foreach (var fork in stage.Forks)
            {
                for (var edge = fork.FirstEdge; edge < fork.FirstEdge + fork.Menu.Chances.Length; edge++)
                {
                    for (var kind = 0; kind < kinds; kind++)
                    {
                        onCourse[(fork.Course * kinds) + kind] -= moved[(edge * kinds) + kind];
                        onCourse[(passage.Edges[edge].To * kinds) + kind] += moved[(edge * kinds) + kind];
                    }
                }
            }
        }
    }

    private void ToRealPeople(int[] counts, double[] people)
    {
        for (var i = 0; i < people.Length; i++)
        {
            people[i] = counts[i] / simulation.Scale;
        }
    }
}
