namespace PdSim.Engine;

/// <summary>The expected people of one sex, by cohort, state and trait profile.</summary>
internal sealed class ExpectedPeople
{
    // Far too few to show in any result, yet enough that a reachable state never underflows to nobody.
    private const double Fewest = 1e-150;

    private readonly Chain chain;
    private readonly int sex;
    private readonly Plan plan;
    private readonly Ledger ledger;
    private readonly Admissions admissions;
    private readonly int profiles;
    private readonly int kinds;
    private readonly Members?[] cohorts;
    private readonly Flows flows;
    private readonly Spreader inCycle;
    private readonly double[] arriving;
    private Spreader? onEntry;

    public ExpectedPeople(Chain chain, int sex, Ledger ledger, Admissions admissions)
    {
        (this.chain, this.sex, plan, this.ledger, this.admissions) = (chain, sex, chain.Plans[sex], ledger, admissions);
        (profiles, kinds, cohorts, flows, arriving) = (plan.Profiles, plan.Kinds, new Members?[chain.Cohorts.Count], new Flows(plan), new double[plan.Profiles]);
        inCycle = new Spreader(plan.Cycle, profiles, ledger.Fault);
    }

    /// <param name="people">How many enter at each age.</param>
    public void Admit(int cycle, ReadOnlySpan<double> people)
    {
        if (people.IsEmpty)
        {
            return;
        }

        var (entry, frame) = (plan.EntryAt(cycle), admissions.FrameOf(sex, cycle));
        if (cycle <= 1)
        {
            onEntry = new Spreader(entry.Passage, profiles, (node, profile, _) => new FaultReport(frame, profile, plan.Sex, null).Explain(node, knowsAge: true));
        }

        for (var age = 0; age < people.Length; age++)
        {
            if (people[age] > 0)
            {
                frame.MoveTo(cycle, chain.Cohorts.AgesAt(cycle).First + age);
                Admit(entry, frame, people[age], cohorts[chain.Cohorts.JoinedBy(cycle, age)] ??= new Members(plan));
            }
        }
    }

    public void Advance(int cycle, CancellationToken cancellation)
    {
        ledger.Begin(cycle);
        for (var cohort = 0; cohort < cohorts.Length && chain.Cohorts[cohort].FirstCycle <= cycle; cohort++)
        {
            if (cohorts[cohort] is not { } members)
            {
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            ledger.TurnTo(cohort);
            if (cycle == 0)
            {
                ledger.CountBaseline(members.Baseline!);
                continue;
            }

            ledger.Enter(members.Baseline, members.Entrants);
            (members.Baseline, members.Entrants) = (null, null);
            Spread(members);
            ledger.Price(flows);
        }
    }

    private void Admit(EntryPlan entry, Frame frame, double people, Members members)
    {
        arriving.AsSpan().Fill(people);
        if (Lanes.Weigh(arriving, arriving, frame[entry.ProfileShare]))
        {
            throw new FaultReport(frame, Array.IndexOf(arriving, double.NaN), plan.Sex, null).Explain(entry.ProfileShare, knowsAge: true);
        }

        onEntry!.Clear();
        onEntry.Put(0, arriving);
        onEntry.Spread(frame, [], kinds);
        var entered = frame.Cycle == 0 ? members.Baseline ??= new double[flows.Started.Length] : members.Entrants ??= new double[flows.Started.Length];
        foreach (var ending in entry.Passage.Endings)
        {
            if (onEntry.On(ending.Course) is { IsEmpty: false } found)
            {
                Join(members, ending.Last, found);
                Lanes.Fold(entered.AsSpan(ending.Last * kinds, kinds), found);
            }
        }
    }

    private void Spread(Members members)
    {
        flows.Clear();
        inCycle.Clear();
        var (starts, endings) = (plan.Cycle.Starts, plan.Cycle.Endings);
        for (var state = 0; state < starts.Length; state++)
        {
            if (members.IsOccupied[state])
            {
                var people = members.People.AsSpan(state * profiles, profiles);
                inCycle.Put(starts[state], people);
                Lanes.Fold(flows.Started.AsSpan(state * kinds, kinds), people);
            }
        }

        inCycle.Spread(ledger.Frame, flows.Moved, kinds);
        Array.Clear(members.People);
        Array.Clear(members.IsOccupied);
        for (var index = 0; index < endings.Length; index++)
        {
            if (inCycle.On(endings[index].Course) is { IsEmpty: false } people)
            {
                Join(members, endings[index].Last, people);
                Lanes.Fold(flows.Ended.AsSpan(index * kinds, kinds), people);
            }
        }

        Lanes.KeepAbove(members.People, Fewest);
    }

    private void Join(Members members, int state, ReadOnlySpan<double> people)
    {
        Lanes.Add(members.People.AsSpan(state * profiles, profiles), people);
        members.IsOccupied[state] = true;
    }

    private sealed class Members(Plan plan)
    {
        public double[] People { get; } = new double[plan.States.Length * plan.Profiles];

        public bool[] IsOccupied { get; } = new bool[plan.States.Length];

        /// <summary>Those whose first cycle is yet to be priced, by state and kind.</summary>
        public double[]? Baseline { get; set; }

        public double[]? Entrants { get; set; }
    }
}
