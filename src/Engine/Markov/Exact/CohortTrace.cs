using System.Runtime.CompilerServices;
using PdSim.Engine.Formulas;
using PdSim.Engine.Markov.Compiling;

namespace PdSim.Engine.Markov.Exact;

/// <summary>The expected people of one sex, by cohort, state and trait profile.</summary>
internal sealed class CohortTrace
{
    // Far too few to show in any result, yet enough that a reachable state never underflows to nobody.
    private const double Fewest = 1e-150;

    private readonly BoundMarkovModel bound;
    private readonly int sex;
    private readonly CompiledModel compiled;
    private readonly RewardAccumulator accumulator;
    private readonly EntryCounter entryCounter;
    private readonly int profiles;
    private readonly int kinds;
    private readonly CohortMembers?[] cohorts;
    private readonly CohortFlows flows;
    private readonly CohortPropagator inCycle;
    private readonly double[] arriving;
    private CohortPropagator? onEntry;

    public CohortTrace(BoundMarkovModel bound, int sex, RewardAccumulator accumulator, EntryCounter entryCounter)
    {
        this.bound = bound;
        this.sex = sex;
        compiled = bound.BySex[sex];
        this.accumulator = accumulator;
        this.entryCounter = entryCounter;
        profiles = compiled.Profiles;
        kinds = compiled.Kinds;
        cohorts = new CohortMembers?[bound.Cohorts.Count];
        flows = new CohortFlows(compiled);
        arriving = new double[compiled.Profiles];
        inCycle = new CohortPropagator(compiled.Cycle, profiles, accumulator.Fault);
    }

    /// <param name="people">How many enter at each age.</param>
    public void Admit(int cycle, ReadOnlySpan<double> people)
    {
        if (people.IsEmpty)
        {
            return;
        }

        var entry = compiled.EntryAt(cycle);
        var frame = entryCounter.FrameOf(sex, cycle);
        if (cycle <= 1)
        {
            onEntry = new CohortPropagator(entry.CycleGraph, profiles, (node, profile, _) =>
                new CohortFault(frame, profile, compiled.Sex, null, knowsAge: true).Explain(node)
            );
        }

        for (var age = 0; age < people.Length; age++)
        {
            if (people[age] > 0)
            {
                frame.MoveTo(cycle, bound.Cohorts.AgesAt(cycle).First + age);
                ref var members = ref cohorts[bound.Cohorts.JoinedBy(cycle, age)];
                members ??= new CohortMembers(compiled);
                Admit(entry, frame, people[age], members);
            }
        }
    }

    public void Advance(int cycle, CancellationToken cancellation)
    {
        accumulator.Begin(cycle);
        for (var cohort = 0; cohort < cohorts.Length && bound.Cohorts[cohort].FirstCycle <= cycle; cohort++)
        {
            if (cohorts[cohort] is not { } members)
            {
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            accumulator.TurnTo(cohort);
            if (cycle == 0)
            {
                accumulator.CountBaseline(members.Baseline!);
                continue;
            }

            accumulator.Enter(members.Baseline, members.Entrants);
            members.Baseline = null;
            members.Entrants = null;
            if (profiles == 1)
            {
                Propagate<OneLane>(members);
            }
            else
            {
                Propagate<AnyLanes>(members);
            }

            accumulator.Price(flows);
        }
    }

    private void Admit(CompiledEntry entry, EvaluationFrame frame, double people, CohortMembers members)
    {
        arriving.AsSpan().Fill(people);
        if (ProfileMath.Weigh(arriving, arriving, frame[entry.ProfileShare]))
        {
            throw new CohortFault(
                frame,
                Array.IndexOf(arriving, double.NaN),
                compiled.Sex,
                null,
                knowsAge: true
            ).Explain(entry.ProfileShare);
        }

        onEntry!.Clear();
        onEntry.Put<AnyLanes>(0, arriving);
        onEntry.Propagate<AnyLanes>(frame, [], kinds);
        var entered = members.Entering(frame.Cycle, flows.Started.Length);
        foreach (var terminal in entry.CycleGraph.Terminals)
        {
            if (onEntry.On<AnyLanes>(terminal.PathState) is { IsEmpty: false } found)
            {
                Join(members, terminal.Last, found);
                ProfileMath.Fold(entered.AsSpan(terminal.Last * kinds, kinds), found);
            }
        }
    }

    private void Propagate<T>(CohortMembers members)
        where T : struct
    {
        var profiles = LaneCount.Of<T>(this.profiles);
        var kinds = LaneCount.Of<T>(this.kinds);
        flows.Clear();
        inCycle.Clear();
        var starts = compiled.Cycle.Starts;
        var terminals = compiled.Cycle.Terminals;
        for (var state = 0; state < starts.Length; state++)
        {
            if (members.IsOccupied[state])
            {
                var people = members.People.AsSpan(state * profiles, profiles);
                inCycle.Put<T>(starts[state], people);
                ProfileMath.Fold(flows.Started.AsSpan(state * kinds, kinds), people);
            }
        }

        inCycle.Propagate<T>(accumulator.Frame, flows.Moved, kinds);
        members.People.AsSpan().Clear();
        members.IsOccupied.AsSpan().Clear();
        for (var index = 0; index < terminals.Length; index++)
        {
            if (inCycle.On<T>(terminals[index].PathState) is { IsEmpty: false } people)
            {
                Join(members, terminals[index].Last, people);
                ProfileMath.Fold(flows.Ended.AsSpan(index * kinds, kinds), people);
            }
        }

        ProfileMath.KeepAbove(members.People, Fewest);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Join(CohortMembers members, int state, ReadOnlySpan<double> people)
    {
        ProfileMath.Add(members.People.AsSpan(state * people.Length, people.Length), people);
        members.IsOccupied[state] = true;
    }

    private sealed class CohortMembers(CompiledModel compiled)
    {
        public double[] People { get; } = new double[compiled.States.Length * compiled.Profiles];

        public bool[] IsOccupied { get; } = new bool[compiled.States.Length];

        /// <summary>Those whose first cycle is yet to be priced, by state and kind.</summary>
        public double[]? Baseline { get; set; }

        public double[]? Entrants { get; set; }

        /// <summary>The counts to which people who enter in this cycle are added.</summary>
        public double[] Entering(int cycle, int length) =>
            cycle == 0 ? Baseline ??= new double[length] : Entrants ??= new double[length];
    }
}
