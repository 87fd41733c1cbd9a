using PdSim.Engine.Markov.Compiling;

namespace PdSim.Engine.Markov.Individuals;

/// <summary>Rebuilds who was where from the counts of moves, and prices that in a fixed order.</summary>
internal sealed class MoveCountPricing(MarkovSimulation simulation, MoveCounts moveCounts)
{
    private readonly BoundMarkovModel bound = simulation.Bound;

    public Outcome Price()
    {
        var outcome = Outcome.For(bound.Parameters, bound.Clock, bound.Strata);
        for (var sex = 0; sex < bound.BySex.Length; sex++)
        {
            Price(sex, new RewardAccumulator(bound, sex, bound.BySex[sex].Pricing, outcome));
        }

        return outcome.Checked(bound.Parameters.Resolved);
    }

    private void Price(int sex, RewardAccumulator accumulator)
    {
        var compiled = bound.BySex[sex];
        var flows = new CohortFlows(compiled);
        var onPathState = new int[compiled.Cycle.PathStates.Length * compiled.Kinds];
        var inState = new int[bound.Cohorts.Count][];
        for (var cycle = 0; cycle <= simulation.Cycles; cycle++)
        {
            accumulator.Begin(cycle);
            for (var cohort = 0; cohort < inState.Length && bound.Cohorts[cohort].FirstCycle <= cycle; cohort++)
            {
                // The baseline is made in the first tick.
                if (moveCounts.Of(sex, cohort, Math.Max(cycle, 1)) is not { } counts)
                {
                    continue;
                }

                accumulator.TurnTo(cohort);
                var people = inState[cohort] ??= new int[flows.Started.Length];
                var baseline = cycle <= 1 ? Entered(compiled, counts, 0, cycle == 0 ? people : null) : null;
                if (cycle == 0)
                {
                    accumulator.CountBaseline(baseline ?? new double[people.Length]);
                    continue;
                }

                accumulator.Enter(
                    baseline,
                    compiled.Entrants is null ? null : Entered(compiled, counts, cycle, people)
                );
                Advance(compiled, people, counts, onPathState, flows);
                accumulator.Price(flows);
            }
        }
    }

    /// <summary>The real people who entered, by state and kind; null if nobody did.</summary>
    /// <param name="inState">Takes the simulated ones.</param>
    private double[]? Entered(CompiledModel compiled, int[] counts, int entryCycle, int[]? inState)
    {
        var layout = compiled.ModelLayout.EntryAt(entryCycle);
        var kinds = compiled.Kinds;
        var own = counts.AsSpan(compiled.ModelLayout.EntryCounts(entryCycle));
        var made = own.Slice(layout.Counts, kinds);
        if (!made.ContainsAnyExcept(0))
        {
            return null;
        }

        var onPathState = new int[layout.CycleGraph.PathStates.Length * kinds];
        var entered = new double[compiled.States.Length * kinds];
        made.CopyTo(onPathState);
        Follow(layout.CycleGraph, own, onPathState, kinds);
        foreach (var terminal in layout.CycleGraph.Terminals)
        {
            for (var kind = 0; kind < kinds; kind++)
            {
                var count = onPathState[(terminal.PathState * kinds) + kind];
                entered[(terminal.Last * kinds) + kind] += count / simulation.Scale;
                inState?[(terminal.Last * kinds) + kind] += count;
            }
        }

        return entered;
    }

    private void Advance(CompiledModel compiled, int[] inState, int[] counts, int[] onPathState, CohortFlows flows)
    {
        var cycleGraph = compiled.Cycle;
        var kinds = compiled.Kinds;
        Array.Clear(onPathState);
        for (var state = 0; state < cycleGraph.Starts.Length; state++)
        {
            inState.AsSpan(state * kinds, kinds).CopyTo(onPathState.AsSpan(cycleGraph.Starts[state] * kinds));
        }

        ToRealPeople(inState, flows.Started);
        ToRealPeople(counts, flows.Moved);
        Follow(cycleGraph, counts, onPathState, kinds);
        Array.Clear(inState);
        for (var index = 0; index < cycleGraph.Terminals.Length; index++)
        {
            var terminal = cycleGraph.Terminals[index];
            for (var kind = 0; kind < kinds; kind++)
            {
                var count = onPathState[(terminal.PathState * kinds) + kind];
                flows.Ended[(index * kinds) + kind] = count / simulation.Scale;
                inState[(terminal.Last * kinds) + kind] += count;
            }
        }
    }

    private static void Follow(CycleGraph cycleGraph, ReadOnlySpan<int> moved, int[] onPathState, int kinds)
    {
        foreach (var step in cycleGraph.Steps)
        {
            foreach (var chanceNode in step.ChanceNodes)
            {
                for (
                    var edge = chanceNode.FirstEdge;
                    edge < chanceNode.FirstEdge + chanceNode.MoveSet.Chances.Length;
                    edge++
                )
                {
                    for (var kind = 0; kind < kinds; kind++)
                    {
                        onPathState[(chanceNode.PathState * kinds) + kind] -= moved[(edge * kinds) + kind];
                        onPathState[(cycleGraph.Edges[edge].To * kinds) + kind] += moved[(edge * kinds) + kind];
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
