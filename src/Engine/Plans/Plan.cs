namespace PdSim.Engine;

/// <summary>What is earned and counted in one state.</summary>
/// <param name="YearColumns">The columns that time in it adds to.</param>
/// <param name="HeadColumns">The columns that a person in it adds to.</param>
internal sealed record Valuation(PersonState State, Valued[] PerYear, Valued[] PerCycle, Valued[] PerEntry, Valued[] Groups, int[] YearColumns, int[] HeadColumns)
{
    public IEnumerable<int> Nodes => PerYear.Concat(PerCycle).Concat(PerEntry).Concat(Groups).Select(valued => valued.Node);
}

/// <summary>How people of one sex come into the model.</summary>
/// <param name="Total">-1 if there is none.</param>
/// <param name="ProfileShare">The share of people who have each profile of traits.</param>
internal sealed record EntryPlan(Passage Passage, Schedule Schedule, int People, int Total, int[] Prevalences, int ProfileShare);

/// <summary>One scenario compiled for one sex. It holds no parameter's value, so every draw shares it.</summary>
/// <param name="Priced">The nodes that amounts, groups and counting read.</param>
/// <param name="Kinds">
/// How many kinds of profile pricing tells apart. They are a profile's low bits: first the traits that amounts read, then those of strata.
/// </param>
internal sealed record Plan(Sex Sex, Valuation[] States, Passage Cycle, Schedule Schedule, int[] Priced, Valued[] Overall, EntryPlan Baseline, EntryPlan? Entrants, int Kinds)
{
    private Routing? routing;
    private Schedule? pricing;

    public int Profiles => Schedule.Profiles;

    /// <summary>The plan as individuals follow it.</summary>
    public Routing Routing => routing ?? LazyInitializer.EnsureInitialized(ref routing, () => new Routing(this));

    /// <summary>Its schedule without the probabilities, for pricing moves that have been made.</summary>
    public Schedule Pricing => pricing ??= new Schedule(Schedule.Graph, Priced, Schedule.BitOfTrait);

    /// <summary>A measure of the memory that it holds.</summary>
    public int Size => Schedule.Graph.Count + Cycle.Edges.Length + Cycle.Courses.Length;

    public EntryPlan EntryAt(int cycle) => cycle == 0 ? Baseline : Entrants!;
}
